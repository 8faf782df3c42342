"""The statement of a physical problem, apart from any model that solves it."""
