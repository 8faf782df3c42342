"""Moodle XML: one category, with a Cloze question for each variant."""

import re
from base64 import b64encode
from collections.abc import Callable
from html import escape
from xml.etree.ElementTree import Element

from app._course.export.answers import DECIMAL_POINT, tolerance_note
from app._course.export.attachments import Attachments
from app._course.export.prose import Prose, feedback
from app._course.export.xml_file import add, as_bytes
from app._course.homework import Homework, Part, Variant

# Moodle keeps 255 characters of a name, and the end of ours tells the variants apart.
_LONGEST_TITLE = 200
# Moodle looks for subquestions in the HTML's source, so that an entity hides a brace from it.
_BRACES = str.maketrans({"{": "&#123;", "}": "&#125;"})
# Its emoticon filter makes pictures of these, and likewise sees no entity. Tags are passed over.
_EMOTICON = re.compile(
    r"(<[^>]*>)|\((?=(?:[hyn ]|heart|martin|grr)\))|(?<=:)o?[()]"
    r"|(?<=[:;8BPVx|^])-(?=[)(/.|\[DPIXo])",
    re.IGNORECASE,
)


def as_moodle_xml(homework: Homework) -> bytes:
    # Moodle strips from a name whatever looks like a tag.
    title = re.sub(r"<(?=\S)", "< ", homework.title[:_LONGEST_TITLE])
    # One slash would start a subcategory.
    category = f"{title.lstrip('/').replace('/', '//')} (seed {homework.seed})"
    quiz = Element("quiz")
    add(add(quiz, "question", type="category"), "category/text", f"$course$/top/{category}")
    width = len(str(homework.variants[-1].number))
    for variant in homework.variants:
        question = add(quiz, "question", type="cloze")
        add(question, "name/text", f"{title}, variant {variant.number:0{width}}")
        _add_text(question, "questiontext", _question, variant, homework)
        _add_text(question, "generalfeedback", _solution, variant, homework)
    return as_bytes(quiz)


def _add_text(
    question: Element,
    tag: str,
    write: Callable[[Prose, Variant], str],
    variant: Variant,
    homework: Homework,
) -> None:
    """Each text of each question has to bring its own files."""
    files = Attachments(homework.attachment)
    prose = Prose(_maths, lambda target: {"href": f"@@PLUGINFILE@@/{files.add(target).name}"})
    field = add(question, tag, format="html")
    add(field, "text", write(prose, variant))
    for name, content in files.all():
        add(field, "file", b64encode(content).decode(), name=name, path="/", encoding="base64")


def _question(prose: Prose, variant: Variant) -> str:
    html = _as_it_is(prose.html(variant.task))
    for part in variant.parts:
        lead, asked, unit = (
            _as_it_is(prose.html(one)) for one in (part.lead, part.text, part.unit)
        )
        html += f"{lead}<p>{asked} {_box(part)} {unit} ({tolerance_note(part)})</p>\n"
    minus = ", and - for a minus sign" * any(part.answer < 0 for part in variant.parts)
    return f"{html}<p><small>{DECIMAL_POINT}{minus}.</small></p>\n"


def _box(part: Part) -> str:
    """Moodle takes the first answer that fits."""
    answers = [f"={_within(part.answer, abs(part.answer) * part.tolerance)}"]
    answers += [
        f"%0%{_within(one.value, one.margin)}#{feedback(one.feedback)}"
        for one in part.wrong
        if one.feedback
    ]
    return f"{{1:NUMERICAL:{'~'.join(answers)}}}"


def _solution(prose: Prose, variant: Variant) -> str:
    return _as_it_is(prose.html(variant.solution))


def _within(value: float, margin: float) -> str:
    return f"{value + 0.0:.10g}:{margin:.10g}"


def _as_it_is(html: str) -> str:
    def hidden(found: re.Match[str]) -> str:
        return found[1] or "".join(f"&#{ord(sign)};" for sign in found[0])

    return _EMOTICON.sub(hidden, html).translate(_BRACES)


def _maths(latex: str, display: bool) -> str:
    source = escape(latex, quote=False)
    return rf"\[{source}\]" if display else rf"\({source}\)"
