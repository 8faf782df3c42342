"""Columns with an immobile phase or daughters, which are solved by Laplace inversion."""
