"""How a parameter is declared, and those that several models share."""
