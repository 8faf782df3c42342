"""From the bytes of an xlsx, xls or ods workbook to a grid for each sheet.

Calamine fills the whole rectangle around a sheet's values, copies a shared text into each of its
cells, and ends the process if memory runs out. So each sheet is measured before calamine sees it.
"""

import datetime
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook

from solvers._observations import limits
from solvers._observations.cells import Grid, Row, as_duration, tidy, unambiguous
from solvers._observations.formats.text import split_lines
from solvers._observations.formats.xls import measure_xls
from solvers._observations.messages import plural

_ZIP, _BINARY = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED = 80 * 2**20
# An empty cell costs calamine 32 bytes and nothing afterwards, so more of them are allowed.
_MOST_AREA = 2 * limits.MOST_CELLS
_MOST_CHARACTERS = 20_000_000
# So few cells, so many rows or columns from all others, are strays.
_MOST_STRAYS, _STRAY_ROWS, _STRAY_COLUMNS = 20, 1000, 100

_XLSX_VALUE = re.compile(
    rb"<(?:\w+:)?c\s(?:[^>]*\s)?r=[\"']([A-Za-z]+)(\d+)[\"'][^>]*(?<!/)>.*?</(?:\w+:)?c>", re.DOTALL
)
_XLSX_ROW = re.compile(rb"<(?:\w+:)?row\b(?:[^>]*\sr=[\"'](\d+))?")
_XLSX_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_XLSX_SHARED = re.compile(rb"\st\s*=\s*[\"']s[\"'][^>]*>(?:\s*<[^<>]*>){1,3}\s*(\d+)")


class _TooLargeError(ValueError):
    """Told apart from the ValueErrors that a damaged file raises inside a library."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _BINARY))


def sheet_names(data: bytes) -> list[str]:
    with _refusing_damage(data):
        if data.startswith(_BINARY):
            _check_sheets(*measure_xls(data))
        else:
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(item.file_size for item in archive.infolist()) > _MOST_UNPACKED:
                raise _TooLargeError(
                    f"The workbook unpacks to more than {_MOST_UNPACKED >> 20} MB."
                )
            if "content.xml" not in archive.namelist():
                return list(_xlsx_parts(archive))
            _check_ods(archive.read("content.xml"))
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            return book.sheet_names


def sheet_grid(data: bytes, name: str) -> Grid:
    """One of the sheets that `sheet_names` has listed."""
    notes: tuple[str, ...] = ()
    rows = []
    with _refusing_damage(data):
        if data.startswith(_ZIP):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if "content.xml" not in archive.namelist():
                data, notes = _bounded_xlsx(data, archive, _xlsx_parts(archive)[name])
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            return Grid([])
        # Calamine's rows start at the top of the sheet, but at its first column with a value.
        margin = [""] * sheet.start[1]
        for line, values in enumerate(sheet.iter_rows(), 1):
            if values.count("") < len(values):
                cells = (margin + [_as_text(value) for value in values])[: limits.MOST_COLUMNS]
                if any(cells):
                    rows.append(Row(line, cells))
            if len(rows) > limits.MOST_LINES:
                raise _TooLargeError(limits.TOO_MANY_ROWS)
    # A CSV file opened with the wrong separator leaves each whole line in the first column.
    if rows and not any(cell for row in rows for cell in row.cells[1:]):
        return split_lines([(row.line, row.cells[0]) for row in rows])._replace(notes=notes)
    return Grid(rows, notes=notes)


@contextmanager
def _refusing_damage(data: bytes) -> Iterator[None]:
    try:
        yield
    except _TooLargeError as error:
        raise ValueError(str(error)) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Damage fails in many ways, and Rust's panic is no Exception.
        what = "a zip file but not a readable xlsx or ods workbook"
        if data.startswith(_BINARY):
            what = "a damaged old binary workbook, or one with a password"
        raise ValueError(f"This is {what}. Save the data as CSV or xlsx.") from error


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return unambiguous(value)
    if isinstance(value, datetime.timedelta):
        return as_duration(value.total_seconds())
    return tidy(str(value))


def _check_area(height: int, width: int) -> None:
    if height * width > _MOST_AREA:
        raise _TooLargeError(
            f"A sheet's values reach to row {height:,} and column {width:,}, which spans more than "
            f"{_MOST_AREA:,} cells. Delete what lies far from the data, or save the data as CSV."
        )


def _check_text(characters: int) -> None:
    if characters > _MOST_CHARACTERS:
        raise _TooLargeError(
            f"The cells hold more than {_MOST_CHARACTERS:,} characters of text. "
            "Delete long remarks that are repeated from row to row."
        )


def _xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each worksheet's place in the archive, by its name."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        if "worksheets/" in target:
            parts[sheet.attrib["name"]] = "xl/" + target.removeprefix("/").removeprefix("xl/")
    return parts


def _bounded_xlsx(
    data: bytes, archive: zipfile.ZipFile, part: str
) -> tuple[bytes, tuple[str, ...]]:
    """The workbook without the strays that would make this sheet too large, and a note on them."""
    xml = archive.read(part)
    count = xml.count(b"</c>") + xml.count(b":c>")
    if count > limits.MOST_CELLS:
        raise _TooLargeError(limits.TOO_MANY_CELLS)
    for name in archive.namelist():
        if name.lower().endswith("sharedstrings.xml"):
            starts = [text.start() for text in _XLSX_TEXT.finditer(archive.read(name))]
            lengths = np.diff([*starts, archive.getinfo(name).file_size]) - len("<si><t></t></si>")
            used = np.fromiter((int(cell[1]) for cell in _XLSX_SHARED.finditer(xml)), int)
            _check_text(lengths[used[used < lengths.size]].sum())
    # Formatted cells below the last value are not worth searching.
    end = max(xml.rfind(b"</c>"), xml.rfind(b":c>"), 0) + 4
    lines, letters = Counter[int](), Counter[bytes]()
    for cell in _XLSX_VALUE.finditer(xml, 0, end):
        letters[cell[1]] += 1
        lines[int(cell[2])] += 1
    columns = Counter({_column_number(name): cells for name, cells in letters.items()})
    height, width = max(lines, default=0), max(columns, default=0)
    if lines.total() < count:
        # Cells need not give their address, and then follow one another.
        rows = list(_XLSX_ROW.finditer(xml, 0, end))
        starts = [*(row.start() for row in rows), end]
        width += max(len(re.findall(rb"[<:]c[\s/>]", xml[a:b])) for a, b in pairwise(starts))
        numbers = [int(row[1]) for row in rows if row[1]]
        _check_area(max([height, *numbers]) + len(rows) - len(numbers), width)
    if height * width <= limits.MOST_CELLS:
        return data, ()
    height, width = _before_strays(lines, _STRAY_ROWS), _before_strays(columns, _STRAY_COLUMNS)
    _check_area(height, width)
    strays = []

    def unless_stray(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) <= height and _column_number(cell[1]) <= width:
            return cell[0]
        strays.append((cell[1] + cell[2]).decode())
        return b""

    xml = _XLSX_VALUE.sub(unless_stray, xml[:end]) + xml[end:]
    if not strays:
        return data, ()
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as smaller:
        for name in set(archive.namelist()):
            smaller.writestr(name, xml if name == part else archive.read(name))
    note = f"Skipped {plural(len(strays), 'cell')} far from the rest, starting at {strays[0]}."
    return copy.getvalue(), (note,)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _before_strays(counts: Counter[int], gap: int) -> int:
    """The last row or column to keep, from the number of cells in each."""
    last, beyond = max(counts), 0
    for far, near in pairwise(sorted(counts, reverse=True)):
        beyond += counts[far]
        if beyond > _MOST_STRAYS:
            break
        if far - near > gap:
            last = near
    return last


def _check_ods(xml: bytes) -> None:
    """One cell of an ods file may stand for any number of equal rows and columns."""
    sizes = []
    line = column = height = width = filled = count = in_row = characters = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        told = {key.rpartition("}")[2]: value for key, value in element.items()}
        if tag in ("table-cell", "covered-table-cell"):
            repeats = int(told.get("number-columns-repeated", 1))
            column += repeats
            if len(element) or told.keys() & {"value-type", "value", "formula"}:
                width, filled = max(width, column), filled + repeats
                spaces = (n for s in element.iterfind(".//{*}s") for n in s.attrib.values())
                texts = [*element.itertext(), told.get("string-value", "")]
                in_row += repeats * (sum(map(len, texts)) + sum(abs(int(n)) for n in spaces))
        elif tag == "table-row":
            repeats = int(told.get("number-rows-repeated", 1))
            line, count = line + repeats, count + filled * repeats
            height = line if filled else height
            characters += in_row * repeats
            column = filled = in_row = 0
            if count > limits.MOST_CELLS:
                raise _TooLargeError(limits.TOO_MANY_CELLS)
            element.clear()
        elif tag == "table":
            sizes.append((height, width))
            line = height = width = 0
    _check_sheets(sizes, characters)


def _check_sheets(sizes: Iterable[tuple[int, int]], characters: int) -> None:
    """Calamine reads every sheet of an xls or ods workbook at once, so they add up."""
    _check_text(characters)
    total = 0
    for height, width in sizes:
        _check_area(height, width)
        total += height * width
    if total > _MOST_AREA:
        raise _TooLargeError(f"The sheets span more than {_MOST_AREA:,} cells. Keep only one.")
