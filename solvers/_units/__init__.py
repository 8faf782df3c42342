"""Numbers and units as people give them. The page and Python read them by the same rules.

`spellings` and `system` import Pint, which is slow, so `solvers` imports them only on demand.
"""
