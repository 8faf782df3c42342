"""How ranges of the inputs carry over to an answer."""
