"""Reading the results of a site's monitoring wells, from the same tables as measured curves.

Wells and analytes are never pooled. What the headings leave open is a question.
"""
