"""From the bytes of a text to a grid: its encoding, its separator, and columns set by spaces."""

import codecs
import csv
import re
from collections import Counter
from itertools import pairwise

import charset_normalizer

from solvers._observations import headings, limits
from solvers._observations.cells import Grid, Row, cell_type, count_values, spread_sample, tidy
from solvers._observations.non_detects import is_non_detect

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_FOREIGN = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
}
# Two or more spaces, and any run of spaces and tabs.
_WIDE, _SPACE = SPACES = "  ", " "
# A semicolon is never part of a number, and a comma often is, so they are tried in this order.
_CERTAIN, _DOUBTFUL = ("\t", ";", "|"), (",", _WIDE, _SPACE)
_COMMENT = re.compile(r"\s*(?:#+(?![A-Z/0]{3,}[!?]?(?:[\s,;]|$))(?![,;\t])|%|//|\$(?= |$))\s*")
_TOKEN = {
    _WIDE: re.compile(r"[^ \t]+(?: [^ \t]+)*"),
    # AM, PM and a unit in brackets belong to the word before them.
    _SPACE: re.compile(
        r'"[^"]*"|\[[^]]{0,20}\](?!\S)|\([^)]{0,20}\)(?!\S)'
        r"|[^ \t]+(?: (?:[AaPp][Mm]\b|\([^)]{0,20}\)|\[[^]]{0,20}\]))?"
    ),
}
_KEYWORD = re.compile(r"\s*(?:(?P<names>variables) *=|title *=|zone\b[^=\t;]*=)", re.IGNORECASE)
_NAME = re.compile(r'"([^"]*)"|([^\s,"]+)')
_QUOTED_LIST = re.compile(r'\s*"[^"]*"(?: *, *"[^"]*")+[\s,]*')
# These two may stand far apart over one cell.
_DATE_AND_TIME = re.compile(r"date time|datum (uhr)?zeit", re.IGNORECASE)
_OPEN_CELL = re.compile(r'(?:^|[,;\t])"[^",;\t][^"]{0,200}$')
_CELL_END = re.compile(r'[^"]{0,200}[^",;\t]"(?:[,;\t]|$)')
_LONGEST_LINE = 20_000

# Where a cell starts and ends in its line.
Span = tuple[int, int]


def text_grid(data: bytes) -> Grid:
    text, notes = _decode(data)
    lines = _unwrapped(re.split(r"\r+\n|\r|\n", text.rstrip("\x00\x1a")))
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip(" \t,;")]
    if not numbered:
        raise ValueError("The file is empty.")
    if len(numbered) > limits.MOST_LINES:
        raise ValueError(limits.TOO_MANY_ROWS)
    return split_lines(numbered)._replace(notes=notes)


def _unwrapped(lines: list[str]) -> list[str]:
    """Joins the lines of a quoted cell, such as a heading over its unit. Line numbers stay."""
    for i in [i for i, line in enumerate(lines) if line.count('"') % 2]:
        end = i
        while _OPEN_CELL.search(lines[i]) and lines[i].count('"') % 2:
            near = range(end + 1, min(end + 4, len(lines)))
            last = next((j for j in near if '"' in lines[j]), None)
            if last is None or not _CELL_END.match(lines[last]) or len(lines[i]) > _LONGEST_LINE:
                break
            lines[i : last + 1] = [" ".join(filter(None, lines[i : last + 1]))] + [""] * (last - i)
            end = last
    return lines


def _decode(data: bytes) -> tuple[str, tuple[str, ...]]:
    for start, what in _FOREIGN.items():
        if data.startswith(start):
            raise ValueError(f"This is {what}. Save the data as CSV or xlsx.")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and (head := data[:400]).count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8":
            # Lone accents are too little for detection to go on, and nearly always Western.
            words = re.search(rb"[\x80-\xff]{3}", data)
            guess = charset_normalizer.from_bytes(data[:50_000]).best() if words else None
            encoding = guess.encoding if guess else "cp1252"
        text = data.decode(encoding, errors="replace")
        notes = (f"The text was read as {encoding}. That affects names only, not numbers.",)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000].rstrip("\x00"))) > 3:
        raise ValueError("This is neither text nor a workbook. Save the data as CSV or xlsx.")
    if text.lstrip()[:1] in ("<", "{") and re.match(r'\s*(<[?!a-zA-Z]|\{\s*")', text):
        raise ValueError("This is XML, HTML or JSON, not a table. Save the data as CSV or xlsx.")
    return text, notes


def split_lines(lines: list[tuple[int, str]]) -> Grid:
    """Numbered lines, cut at the separator that suits them best."""
    for number, line in lines:
        if len(line) > _LONGEST_LINE:
            raise ValueError(
                f"Line {number} is over {_LONGEST_LINE:,} characters long. "
                "The data must run down in columns, one measurement to a line."
            )
    separator = _choose([line for _, line in spread_sample(lines) if not _COMMENT.match(line)])
    rows: list[Row] = []
    count, is_declaring = 0, False
    for number, line in lines:
        # Tecplot declares its columns, over as many lines as it likes.
        goes_on = is_declaring and line.lstrip(" \t,")[:1] == '"'
        keyword = _KEYWORD.match(line)
        is_declaring = goes_on or bool(keyword and keyword["names"])
        if is_declaring or (separator in SPACES and _QUOTED_LIST.fullmatch(line)):
            names = [tidy(a or b) for a, b in _NAME.findall(line, keyword.end() if keyword else 0)]
            earlier = rows.pop().cells if goes_on else []
            rows.append(Row(number, (earlier + names)[: limits.MOST_COLUMNS]))
            continue
        if keyword:
            rows.append(Row(number, [line.strip()], comment=True))
            continue
        comment = _COMMENT.match(line)
        if comment:
            line = " " * comment.end() + line[comment.end() :]
        cells = _split(line, separator)[: limits.MOST_COLUMNS]
        count += len(cells)
        if count > limits.MOST_CELLS:
            raise ValueError(limits.TOO_MANY_CELLS)
        rows.append(Row(number, cells, bool(comment), line))
    return Grid(rows, separator)


def _split(line: str, separator: str) -> list[str]:
    if separator in _TOKEN:
        return [tidy(cell.strip('"')) for cell in _TOKEN[separator].findall(line)]
    if '"' not in line:
        return [tidy(cell) for cell in line.split(separator)]
    # Line by line, so that one stray quote cannot swallow the rest of the file.
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [tidy(cell) for cell in cells]


def _choose(lines: list[str]) -> str:
    """The separator that leaves most lines with two values, and then least that is not a value."""
    found, purity = {}, {}
    for separator in (*_CERTAIN, *_DOUBTFUL):
        split = (_split(line, separator)[:40] for line in lines)
        # A non-detect stands for a number.
        numbered = (["0" if is_non_detect(cell) else cell for cell in row] for row in split)
        rows = [row for row in numbered if count_values(row) > 1]
        found[separator] = len(rows)
        cells = [cell_type(cell) for row in rows for cell in row]
        purity[separator] = 1 - cells.count("text") / max(len(cells), 1)
    most = max(found.values())
    if not most:
        # One column of numbers, perhaps beside one of names.
        return max(found, key=lambda way: sum(count_values(_split(line, way)) for line in lines))
    for separator in _CERTAIN:
        # Even a lone number beside a semicolon would fall apart at its decimal comma.
        parted = (line for line in lines if separator == ";" and not re.search(",[^;]*,", line))
        lone = sum(";" in line and count_values(_split(line, ";")) > 0 for line in parted)
        if max(found[separator], lone) >= 0.8 * most:
            return separator
    best = max(_DOUBTFUL, key=lambda separator: found[separator] * purity[separator] ** 0.5)
    return _SPACE if best == _WIDE and any(map(_has_close_numbers, lines)) else best


def _has_close_numbers(line: str) -> bool:
    """Whether wide numbers, as Fortran prints them, have left only one space between them."""
    return any(
        cell_type(cell) == "text" and all(cell_type(part) == "number" for part in cell.split())
        for cell in _split(line, _WIDE)
    )


def column_spans(rows: list[Row], separator: str) -> list[Span]:
    """Where each column stands, in rows of data that spaces separate."""
    sizes = Counter(count_values(row.cells) for row in rows)
    full = max(size for size, count in sizes.items() if count >= 0.2 * max(sizes.values()))
    spans = [
        [match.span() for match in _TOKEN[separator].finditer(row.source)]
        for row in rows
        if count_values(row.cells) == full
    ]
    return [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*spans, strict=False)
    ]


def is_indented(row: Row, below: list[Row], separator: str) -> bool:
    """Whether a full row starts beyond the first column, as a line of node numbers does."""
    spans = column_spans(below, separator)
    start = len(row.source) - len(row.source.lstrip())
    is_full = len(row.cells) >= len(spans) > 2 and all(map(str.isdecimal, row.cells))
    return is_full and _are_aligned(spans) and start > spans[0][1] + 1


def align_values(row: Row, spans: list[Span], separator: str) -> Row:
    """Between spaces an empty cell leaves no trace, so a short row is placed by position."""
    if len(row.cells) >= len(spans) or row.comment or not count_values(row.cells):
        return row
    if len(cells := _split(row.source, _SPACE)) == len(spans):
        return row._replace(cells=cells)
    places = [
        [c for c, (start, end) in enumerate(spans) if match.start() < end and start < match.end()]
        for match in _TOKEN[separator].finditer(row.source)
    ]
    placed = {p[0]: cell for p, cell in zip(places, row.cells, strict=False) if len(p) == 1}
    if len(placed) == len(row.cells) and _are_aligned(spans):
        return row._replace(cells=[placed.get(c, "") for c in range(len(spans))])
    # Left whole, the line is reported as unreadable.
    return row._replace(cells=[row.source.strip()])


def align_headings(row: Row, spans: list[Span]) -> Row:
    """Headings over their columns, though they hold spaces, stand one space apart or leave gaps."""
    if not row.source:
        return row
    # A bracket ends a heading, so that "Conc(1) Sorb(1)" are two.
    line = re.sub(r"(?<=\)) (?=\w+\()", _WIDE, row.source)
    phrases, words = (_split(line, separator) for separator in SPACES)
    # In "Node   3 Node  40" each number belongs to the word before it.
    numbered = re.sub(r"(?<=[^\d\0])\0(?=\d+(\0|$))", " ", "\0".join(words)).split("\0")
    if len(words) > len(numbered) == len(spans) and not row.comment:
        return row._replace(cells=numbered)
    # A last heading such as "Heads at the wells" stands over all the columns that are left.
    if 1 < len(phrases) < len(spans) and re.search(" (of|at|for) ", phrases[-1], re.IGNORECASE):
        return row._replace(cells=phrases + phrases[-1:] * (len(spans) - len(phrases)))
    placed = _place_words(line, spans) if _are_aligned(spans) else []
    has_stamp = all(placed) and any(_DATE_AND_TIME.fullmatch(cell) for cell in placed)
    if has_stamp or (placed and placed == words[: len(spans)]):
        return row._replace(cells=placed)
    if len(phrases) == len(spans):
        return row._replace(cells=phrases)
    # The sign that made the line a comment may be the first heading.
    if row.comment and len(phrases) == len(spans) - 1 and len(words) > len(spans):
        return row._replace(cells=["#", *phrases])
    if row.comment and placed[:1] == [""] and all(placed[1:]):
        return row._replace(cells=["#", *placed[1:]])
    if all(start - end == 1 for (_, end), (start, _) in pairwise(spans)) and len(phrases) == 1:
        # With single spaces throughout, nothing was lined up on purpose.
        placed = []
    # Headings that drift away from their columns leave gaps, though there are enough of them.
    if placed and (
        all(placed) or len(words) < len(spans) or 1 < len(phrases) == sum(map(bool, placed))
    ):
        return row._replace(cells=placed)
    if len(words) < len(spans) and headings.are_units(words):
        # Nothing shows which column has no unit.
        return row._replace(cells=[])
    return row._replace(cells=phrases if len(phrases) > len(spans) else words)


def align_tabs(row: Row, data: list[Row]) -> Row:
    """Headings over their numbers, where extra tabs only lined them up on a screen."""
    columns = sorted({c for values in data for c, cell in enumerate(values.cells) if cell})
    names = [cell for cell in row.cells if cell]
    has_words = any(cell_type(cell) == "text" for values in data for cell in values.cells)
    if has_words or len(names) != len(columns) or all(map(row.cell, columns)):
        return row
    placed = dict(zip(columns, names, strict=True))
    return row._replace(cells=[placed.get(c, "") for c in range(columns[-1] + 1)])


def _are_aligned(spans: list[Span]) -> bool:
    return all(left[1] <= right[0] for left, right in pairwise(spans))


def _place_words(line: str, spans: list[Span]) -> list[str]:
    """Each word in the column nearest to it, or nothing if two headings fall into one column."""
    cells, previous_end = [""] * len(spans), 0
    for word in _TOKEN[_SPACE].finditer(line):
        overlaps = [min(end, word.end()) - max(start, word.start()) for start, end in spans]
        column = overlaps.index(max(overlaps))
        is_stamp = _DATE_AND_TIME.fullmatch(f"{cells[column]} {word[0]}")
        if cells[column] and word.start() > previous_end + 1 and not is_stamp:
            return cells if word.start() > spans[-1][1] else []
        name = tidy(word[0].strip('"'))
        cells[column] = f"{cells[column]} {name}".strip()
        previous_end = word.end()
    return cells
