"""How sure the answers are, which range matters, and which value would meet the limit."""
