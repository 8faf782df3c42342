"""The text of a course's file, and what can be wrong in it."""

import re
from pathlib import Path

MOST_BYTES = 200_000


class Fault(ValueError):
    """What is wrong in a file, and where."""

    def __init__(self, path: Path, line: int, why: object) -> None:
        super().__init__(f"{path.name}, line {line}: {why}")
        self.path, self.line, self.why = path, line, str(why)


def read_text(path: Path) -> str:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise Fault(path, 1, f"The file is larger than {MOST_BYTES // 1000} kB.")
        content = path.read_bytes()
    except OSError as error:
        raise Fault(path, 1, f"The file cannot be read: {error.strerror}.") from None
    try:
        is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return re.sub(r"\r\n?", "\n", content.decode("utf-16" if is_wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = 1 + content.count(b"\n", 0, error.start)
        raise Fault(path, line, "This is not UTF-8. Save the file in that encoding.") from None
