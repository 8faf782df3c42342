"""Least-squares fits that find their own start and say what is doubtful."""
