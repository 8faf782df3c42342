"""What a laboratory's result says, together with its flag."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from solvers._observations.cells import cell_type
from solvers._observations.non_detects import MARK, UNDETECTED, around_number, is_non_detect
from solvers._wells.units import split_unit
from solvers._wording import quoted

Status = Literal["value", "non-detect", "none"]

# Codes such as J for "estimated", and the signs of footnotes.
_CODES = re.compile(r"(?:[ ,]*(?:[BDEHJ]|j|[*†‡+-]|\(?[a-d]\)|[a-d]$|\([1-9J]\)))+")
_NOT_MEASURED = re.compile(
    r"n\.?[samt]\.?|dry|frozen|lost|not (?:sampled|analy[sz]ed|measured|tested)|no sample", re.I
)
_UNUSABLE = re.compile(r">=?|≥|r|rejected|omit|ns", re.IGNORECASE)
_YES, _NO = {"y", "yes", "true", "t", "1"}, {"n", "no", "false", "f", "0"}
_UNDETECTED_HEADING = re.compile(r"(?:non?|not|un)[ _-]?detect|censor|below|\bnd\b|bdl|<", re.I)


class LabResult(NamedTuple):
    status: Status
    # As it was written. A non-detect's is its limit, if it states one.
    number: str = ""
    unit: str = ""
    code: str = ""


@lru_cache(maxsize=8192)
def read_result(cell: str) -> LabResult:
    if cell_type(cell) == "number":
        return LabResult("none") if cell.endswith("%") else LabResult("value", cell)
    before, number, after = around_number(cell)
    after, unit = split_unit(after)
    if is_non_detect(cell) and not re.search(r"\d\d|\d[.,]", after):
        return LabResult("non-detect", number, unit)
    if number and before in ("", "=", "~") and (not after or _CODES.fullmatch(after)):
        return LabResult("value", number, unit, after)
    return LabResult("none")


def is_not_measured(cell: str) -> bool:
    return cell_type(cell) == "blank" or bool(_NOT_MEASURED.fullmatch(cell))


def is_flag(cell: str) -> bool:
    if any(map(str.isdecimal, cell)):
        return False
    return bool(
        cell == "=" or _says_undetected(cell) or re.fullmatch(r">|[BDEHJR]{1,2}[+-]?", cell)
    )


@lru_cache(maxsize=8192)
def flagged(cell: str, flag: str, heading: str) -> LabResult:
    """The result in `cell`, given its `flag` from a column with that `heading`."""
    result = LabResult("non-detect") if cell == "U" else read_result(cell)
    if cell_type(flag) == "blank" or flag == "=":
        return result
    if any(map(_UNUSABLE.fullmatch, re.split(r"[ ,;]+", flag))):
        return LabResult("none")
    answer = flag.casefold()
    if answer in _YES | _NO and _UNDETECTED_HEADING.search(heading):
        undetected = answer in _YES
    elif answer in _YES | _NO and "detect" in heading.casefold():
        undetected = answer in _NO
    elif answer in _YES | _NO - {"n"}:
        raise ValueError(
            f"The flag {quoted(flag)} under {quoted(heading)} does not say whether the analyte was "
            "found. Head the column “Detected” or “Non-detect”, or choose no column of flags."
        )
    elif not (undetected := _says_undetected(flag)):
        return result._replace(code=flag)
    if undetected and (result.status != "none" or cell_type(cell) == "blank"):
        return result._replace(status="non-detect")
    return result


def _says_undetected(flag: str) -> bool:
    codes = [flag, *re.split(r"[ ,;/*]+", flag)]
    return any(MARK.fullmatch(code) or UNDETECTED.fullmatch(code) for code in codes)
