"""YAML as it was written. YAML's own types would make 8 of 010, and "3.1" of the title 3.10."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

import yaml

from app._tutorial.files import Fault
from app._words import quoted
from solvers._units.typed import read_number

_WORDS = re.compile(r"(?m)^([ -]*(?:title|group|aim):[ \t]+)([^\s'\"|>!].*)$")
# In "Homework #3" and "Week # 2" the sign belongs to the words.
_COMMENT = re.compile(r"(?:^|\s)#+(?:\s+[^\d\s].*|\s*)$")
_TRAP = re.compile(r":(?:\s|$)|\s#|^[-?]\s|^[\[\]{},*&%@`#]")
_TEXT_TAG = "tag:yaml.org,2002:str"


@dataclass(frozen=True)
class Entry:
    """A value, with the name by which a fault calls it. Its methods raise a `Fault`."""

    path: Path
    name: str
    line: int
    node: yaml.Node
    # The line of the file at which the YAML starts.
    first_line: int

    def fault(self, why: str) -> Fault:
        return Fault(self.path, self.line, f"{self.name} {why}.")

    def text(self, *, may_be_empty: bool = False) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.fault("needs a single value, in quotation marks if it has : or [ in it")
        if not (self.node.value or self.node.style or may_be_empty):
            raise self.fault("needs a text")
        return str(self.node.value)

    def number(self, text: str | None = None) -> float:
        written = self.text(may_be_empty=True) if text is None else text
        try:
            number = read_number(re.sub(r"(?<=\d)_(?=\d)", "", written))
        except ValueError as error:
            raise self.fault(f"needs a number, with no unit. {error}".rstrip(".")) from None
        if not abs(number) < 1e50:
            raise self.fault("needs a smaller number")
        return number

    def items(self, wanted: str) -> list["Entry"]:
        if not isinstance(self.node, yaml.SequenceNode):
            raise self.fault(f"needs {wanted}")
        return [self._inner(self.name, node, node) for node in self.node.value]

    def keys(self, wanted: str) -> dict[str, "Entry"]:
        if not isinstance(self.node, yaml.MappingNode):
            raise self.fault(f"needs {wanted}")
        found: dict[str, Entry] = {}
        for key, node in self.node.value:
            name = self._inner("A key", key, key).text()
            entry = self._inner(quoted(name), key, node)
            if found.setdefault(name, entry) is not entry:
                raise entry.fault(f"stands in line {found[name].line} too. Keep one of them")
        return found

    def _inner(self, name: str, at: yaml.Node, node: yaml.Node) -> "Entry":
        line = self.first_line + at.start_mark.line
        return Entry(self.path, name, line, node, self.first_line)


def read_entries(path: Path, text: str, first_line: int, example: str) -> dict[str, Entry]:
    text = _WORDS.sub(_quoted_if_need_be, text)
    try:
        for event in yaml.parse(text, yaml.BaseLoader) if "!" in text else ():
            if getattr(event, "tag", None) not in (None, _TEXT_TAG):
                why = "A value that starts with ! is a tag in YAML. Put it in quotation marks."
                raise Fault(path, first_line + getattr(event.start_mark, "line", 0), why)
        node = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise _unreadable(path, text, first_line, error) from None
    if not isinstance(node, yaml.MappingNode):
        raise Fault(path, first_line, f"Lines such as “{example}” are needed here.")
    return Entry(path, "", first_line, node, first_line).keys("")


def _quoted_if_need_be(found: re.Match[str]) -> str:
    words = _COMMENT.sub("", found[2]).strip()
    return found[1] + json.dumps(words, ensure_ascii=False) if _TRAP.search(words) else found[0]


def _unreadable(path: Path, text: str, first_line: int, error: Exception) -> Fault:
    context, problem = (str(getattr(error, name, "")) for name in ("context", "problem"))
    # YAML notices an open bracket or quotation mark, or a missing colon, only further down.
    is_open = re.search("flow|quoted|simple key", context)
    mark = getattr(error, "context_mark" if is_open else "problem_mark", None)
    index = mark.line if mark else text.count("\n", 0, getattr(error, "position", 0))
    lines = [*text.split("\n"), ""]
    if index and re.match(r"[ -]*\w+:\S", lines[index - 1]):
        index -= 1
    if "\t" in lines[index]:
        mend = "Use spaces in place of the tab."
    elif re.match(r"[ -]*\w+:\S", lines[index]):
        mend = "Put a space after the colon."
    elif is_open and "simple key" not in context:
        mend = "Close the bracket or the quotation mark that opens here."
    else:
        mend = "Write “key: value”, indented like the lines of its kind."
    return Fault(path, first_line + index, f"This cannot be read ({problem or error}). {mend}")
