"""What problems give in place of a model's parameters, and how those follow."""
