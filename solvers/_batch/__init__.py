"""Reading the bottles of a batch test, from the same tables as measured curves.

Nothing is taken by its position or by default. What the headings leave open is a question.
"""
