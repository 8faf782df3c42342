"""The built-in pages together with an instructor's, in the order of a course."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from app._tutorial.attachments import BUILT_IN, is_inside
from app._tutorial.entries import Entry, read_entries
from app._tutorial.files import Fault, read_text
from app._tutorial.page import Page, page_from, read_page
from app._words import nearest, quoted

OUTLINE, VERSION = "course.yaml", 1
# The groups whose pages are numbered, and what one of their pages is called.
NUMBERED = {"Lessons": "Lesson", "Problems": "Problem"}
_MOST_FILES = 2000
_GONE = page_from(
    "---\ntitle: This page is gone\ngroup: ''\n---\n"
    "It was removed, or its file has a fault. See the [contents](contents.md)."
)


class Chapter(NamedTuple):
    title: str
    aim: str
    pages: list[str]
    # Whether it only gathers the pages that no chapter names.
    is_group: bool = False


class Pages(dict[str, Page]):
    """A file can go while a student has its page open."""

    def __missing__(self, name: str) -> Page:
        return _GONE


@dataclass(eq=False)
class Course:
    # All that a link can open, by the file's stem.
    pages: Pages = field(default_factory=Pages)
    # Those that the contents list, in the order of reading.
    sections: list[Chapter] = field(default_factory=list)
    # Why a file or a line was left out.
    faults: list[str] = field(default_factory=list)
    # The same for students, to whom the reason could give a graded answer away.
    notices: list[str] = field(default_factory=list)

    @property
    def order(self) -> list[str]:
        return [name for section in self.sections for name in section.pages]

    def leave_out(self, fault: ValueError) -> None:
        self.faults.append(str(fault))
        self.notices.append(for_students(fault))


def for_students(fault: ValueError) -> str:
    """A page with a fault may be meant to be graded, whatever its header was read as."""
    if not isinstance(fault, Fault) or fault.path.suffix.lower() != ".md":
        return str(fault)
    with suppress(Fault):
        if "grade" not in read_text(fault.path).lower():
            return str(fault)
    advice = "Its instructor can find out why with “solute-lab course check”."
    return f"{fault.path.name}, line {fault.line}: {advice}"


def files_in(folder: Path) -> list[Path]:
    """Without hidden ones. A folder with very many is looked at only in part."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        found += [Path(parent, name) for name in sorted(names) if not name.startswith(".")]
        if len(found) > _MOST_FILES:
            break
    return found


def read_course(folder: Path | None, built_in: Course | None = None) -> Course:
    """The tutorial alone, or a `built_in` one with the pages of `folder` added."""
    root, course = folder or BUILT_IN, Course(Pages(built_in.pages if built_in else {}))
    own = _read_pages(root, course)
    course.pages |= own
    earlier = [section for section in built_in.sections if not section.is_group] if built_in else []
    chapters = _read_chapters(root / OUTLINE, root, course) or earlier
    listed = {name for chapter in chapters for name in chapter.pages}
    # A built-in lesson that the instructor has not chosen still opens from a link.
    dropped = {n for one in earlier for n in one.pages if course.pages[n].has_question} - own.keys()
    groups: dict[str, list[str]] = {}
    for name, page in sorted(course.pages.items(), key=lambda item: (item[1].order, item[0])):
        if name not in listed | dropped:
            groups.setdefault(page.group, []).append(name)
    more = [
        Chapter(f"More {group.lower()}" if chapters else group, "", groups.pop(group), True)
        for group in NUMBERED
        if group in groups
    ]
    others = [Chapter(group, "", names, True) for group, names in groups.items()]
    course.sections = [*others[:1], *chapters, *more, *others[1:]]
    if built_in:
        course.faults[:0], course.notices[:0] = built_in.faults, built_in.notices
    return course


def _read_pages(root: Path, course: Course) -> dict[str, Page]:
    if not root.is_dir():
        course.leave_out(ValueError(f"The course’s folder {quoted(root.name)} does not exist."))
    files, found = files_in(root), dict[str, Page]()
    if len(files) > _MOST_FILES:
        why = f"The course’s folder has more than {_MOST_FILES:,} files, and only those were read."
        course.leave_out(ValueError(why))
    for path in files:
        if path.suffix.lower() != ".md" or path.stem.upper() == "README":
            continue
        try:
            if not (is_inside(path, root) and path.is_file()):
                raise Fault(path, 1, "It leads out of the course’s folder, or to no file.")
            if path.stem in found:
                raise Fault(path, 1, "Another folder has a page of this name.")
            found[path.stem] = read_page(path, root)
        except Fault as fault:
            course.leave_out(fault)
    return found


def _read_chapters(path: Path, root: Path, course: Course) -> list[Chapter]:
    """A page that does not exist is passed over. After any other fault, all the file is."""
    if not (path.is_file() and is_inside(path, root)):
        return []
    try:
        outline = read_entries(path, read_text(path), 1, "version: 1")
        _check_keys(outline, ("version", "chapters"))
        if (version := outline.get("version")) and version.number() != VERSION:
            raise Fault(path, version.line, f"This Solute Lab reads version {VERSION}.")
        wanted = "a list, in which each chapter starts with “- title:”"
        given = outline["chapters"].items(wanted) if "chapters" in outline else []
        read = [_chapter(entry) for entry in given]
    except Fault as fault:
        course.leave_out(fault)
        return []
    seen = set()
    for chapter, names in read:
        for name, line in names:
            if name in course.pages and name not in seen:
                chapter.pages.append(name)
            else:
                why = "stands twice" if name in seen else "is not a page that could be read"
                meant = nearest(name, course.pages) if name not in seen else ""
                mend = f" Is {quoted(meant)} meant?" if meant else ""
                course.leave_out(Fault(path, line, f"{quoted(name)} {why}.{mend}"))
            seen.add(name)
    return [chapter for chapter, _ in read]


def _chapter(entry: Entry) -> tuple[Chapter, list[tuple[str, int]]]:
    """It has no pages yet, and comes with the name and the line of each that it asks for."""
    keys = entry.keys("a title and a list of pages for each chapter")
    _check_keys(keys, ("title", "aim", "pages"))
    for key in {"title", "pages"} - keys.keys():
        raise Fault(entry.path, entry.line, f"This chapter needs a line “{key}:”.")
    aim = keys["aim"].text(may_be_empty=True) if "aim" in keys else ""
    pages = keys["pages"].items("a list, such as [lesson-advection, homework]")
    names = [(page.text().removesuffix(".md"), page.line) for page in pages]
    return Chapter(keys["title"].text(), aim, []), names


def _check_keys(entries: dict[str, Entry], known: tuple[str, ...]) -> None:
    for key, entry in entries.items():
        if key not in known:
            raise entry.fault(f"is not one of {', '.join(known)}")
