"""The formats by name. A writer gives the same bytes for the same homework, or a ValueError."""

from collections.abc import Callable

from app._course.export.key import as_key
from app._course.export.moodle import as_moodle_xml
from app._course.export.qti import as_qti_package
from app._course.export.sheets import as_sheets
from app._course.homework import Homework
from app._course.problems import homework
from app._tutorial.page import Page

MOST_BYTES = 50_000_000

WRITERS: dict[str, Callable[[Homework], bytes]] = {
    "moodle": as_moodle_xml,
    "qti": as_qti_package,
    "html": as_sheets,
    "csv": as_key,
}


def exported(page: Page, name: str, count: int, seed: int) -> bytes:
    """The first two variants tell how large the file would be, before all are worked out."""
    write, with_slips = WRITERS[name], name != "html"
    if count > 2:
        start = homework(page, 2, seed, with_slips=with_slips)
        one, two = (len(write(start._replace(variants=start.variants[:n]))) for n in (1, 2))
        if (size := one + (count - 1) * (two - one)) > MOST_BYTES:
            fitting = max(1 + (MOST_BYTES - one) // (two - one), 1)
            raise ValueError(
                f"The file would have {size / 1e6:,.0f} MB, and the limit is "
                f"{MOST_BYTES // 10**6} MB. Each variant needs its own copy of the text and its "
                f"files, which is {(two - one) / 1e3:,.0f} kB. Make the pictures smaller, or ask "
                f"for up to {fitting} variants. Nothing was written."
            )
    return write(homework(page, count, seed, with_slips=with_slips))
