"""A column in layers, solved in the Laplace domain."""
