"""What a student is to enter for a part, and how far off it may be."""

from app._course.homework import Part

# Both systems drop a comma, so that 0,267 would be 267.
DECIMAL_POINT = "Type numbers with a decimal point and no comma, as in 1250.5"


def tolerance_note(part: Part) -> str:
    return f"within {100 * part.tolerance:g}%"
