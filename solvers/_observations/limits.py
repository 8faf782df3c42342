"""How large a file may be."""

MOST_BYTES = 10 * 2**20
MOST_ROWS = 200_000
# Titles and notes do not count against the limit on rows of data.
MOST_LINES = MOST_ROWS + 1000
MOST_COLUMNS = 256
MOST_CELLS = 2_000_000
TOO_MANY_BYTES = f"The file is larger than {MOST_BYTES >> 20} MB. Cut it shorter."
TOO_MANY_ROWS = f"The file has more than {MOST_ROWS:,} rows. Thin it out or cut it shorter."
TOO_MANY_CELLS = f"The file has more than {MOST_CELLS:,} cells. Keep only the columns you need."
