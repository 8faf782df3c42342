"""`solute-lab course new`, `check` and `export`."""

import argparse
import io
import logging
import os
import shutil
import sys
from pathlib import Path

from app._course.check import Check
from app._course.export.formats import exported
from app._tutorial import pages
from app._tutorial.course import OUTLINE
from app._tutorial.page import Page, read_page

_EXAMPLE = Path(__file__).with_name("example")
_SUFFIXES = {"moodle": ".xml", "qti": ".zip", "html": ".html", "csv": ".csv"}
_MOST_VARIANTS = 1000


def main(arguments: list[str]) -> None:
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a file or a pipe an encoding that has no Greek letters.
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = _parser().parse_args(arguments)
    # Each command reports the faults itself.
    logging.getLogger(pages.__name__).disabled = True
    try:
        options.run(options)
    except ValueError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="solute-lab course", description="Make a course of your own."
    )
    commands = parser.add_subparsers(required=True, metavar="{new,check,export}")
    exporting = "write a problem's variants for a learning system, or as sheets or a key"
    for name, run, words in (
        ("new", _new, "write a small working course into a folder"),
        ("check", _check, "open every scene and work out every number"),
        ("export", _export, exporting),
    ):
        command = commands.add_parser(name, help=words, description=words)
        command.set_defaults(run=run)
        if run is not _export:
            command.add_argument("folder", type=Path, metavar="FOLDER")
    add = command.add_argument
    add(
        "file", type=Path, metavar="FILE.md", help="a problem's file, or the name of a built-in one"
    )
    add("--variants", type=_count, default=30, help="how many (default: %(default)s)")
    seeding = "the same seed gives the same numbers (default: %(default)s)"
    add("--seed", type=int, default=1, help=seeding)
    add("--format", choices=list(_SUFFIXES), required=True)
    add("--output", type=Path, metavar="PATH", help="by default the problem's name, in this folder")
    return parser


def _count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) <= _MOST_VARIANTS):
        raise argparse.ArgumentTypeError(f"a whole number from 1 to {_MOST_VARIANTS}, not {text!r}")
    return int(text)


def _new(options: argparse.Namespace) -> None:
    folder = options.folder
    if taken := [one.name for one in _EXAMPLE.iterdir() if (folder / one.name).exists()]:
        raise ValueError(
            f"{folder} already has {', '.join(sorted(taken))}, so nothing was written."
        )
    folder.mkdir(parents=True, exist_ok=True)
    for file in _EXAMPLE.iterdir():
        shutil.copyfile(file, folder / file.name)
    print(f"A course is in {folder}. See it with: solute-lab --course {folder}")


def _check(options: argparse.Namespace) -> None:
    folder = options.folder.absolute()
    if not folder.is_dir():
        raise ValueError(f"There is no folder {options.folder}.")
    os.environ[pages.VARIABLE] = str(folder)
    course = pages.course()
    own = [page for page in course.pages.values() if page.root == folder]
    faults, cautions = len(course.faults), 0
    for line in course.faults:
        print(line, flush=True)
    for page in own:
        check = Check(page, course.pages)
        wrong = check.faults()
        doubtful = [] if wrong else check.cautions()
        for one in (*wrong, *doubtful):
            caution = "Caution: " * (not wrong)
            print(f"{page.path.name}, line {one.line}: {caution}{one.why}", flush=True)
        faults, cautions = faults + len(wrong), cautions + len(doubtful)
    if faults:
        raise ValueError(f"{_counted(faults, 'fault')} found.")
    weigh = f" Weigh the {_counted(cautions, 'caution')} above." if cautions else ""
    print(f"{_counted(len(own), 'page')} checked, and nothing is wrong.{weigh}")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _export(options: argparse.Namespace) -> None:
    page = _page(options.file)
    content = exported(page, options.format, options.variants, options.seed)
    name = page.path.stem + _SUFFIXES[options.format]
    output = options.output or Path(name)
    output = output / name if output.is_dir() else output
    if output.resolve() == page.path.resolve():
        raise ValueError("The output would replace the problem itself. Choose another path.")
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_bytes(content)
    print(f"{_counted(options.variants, 'variant')} written to {output}.")


def _page(file: Path) -> Page:
    if not file.exists() and file.name == str(file) and file.stem in pages.built_in().pages:
        return pages.built_in().pages[file.stem]
    # Its pictures may be anywhere in the course that it belongs to.
    file = file.absolute()
    return read_page(
        file, next((one for one in file.parents if (one / OUTLINE).is_file()), file.parent)
    )
