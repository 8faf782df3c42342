"""Reading measurements from a file as people and instruments really save them.

Each stage hands a plain value to the next, and `reader` runs them in order:

    bytes -> Grid (formats) -> Table (tables, sheets) -> Selection (selection or guessing)
          -> typed columns (columns) -> rows by curve (groups) -> Observations (curves)

Headings only propose a reading. `checks` holds it against the numbers.
"""
