"""Arguments that carry units or labels, as plain arrays, and the labels put back on results."""
