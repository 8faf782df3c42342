"""A random walk of particles whose density is a model's exact solution."""
