"""A soil in layers, with what it holds at the start and what it produces."""
