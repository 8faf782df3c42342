"""A QTI 1.2 package for Canvas: a quiz with a group for each part, which draws one variant.

A numerical question takes one number, and Canvas cannot make two groups draw alike. Its question
with several blanks compares letters, with no tolerance. So each question restates its whole task.
"""

import io
from decimal import Context, Decimal
from hashlib import sha256
from html import escape
from typing import NamedTuple
from urllib.parse import quote
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from app._course.export.answers import DECIMAL_POINT, tolerance_note
from app._course.export.attachments import Attachments
from app._course.export.prose import Prose, feedback
from app._course.export.xml_file import add, as_bytes
from app._course.homework import Homework, Part, Variant
from app._numbers import rounded

# Canvas rounds what a student enters to four decimals, which may move the edge of a margin by a
# tenth of that margin at most.
_LEAST_MARGIN = Decimal("0.0005")
_DIGITS = Context(prec=10)
# Canvas replaces a longer text by a notice.
_LONGEST_TEXT = 16_000
_FOLDER = "files"
_RESPONSE = "response1"
# Canvas tells the kinds of feedback apart by their names.
_FEEDBACK, _WRONG_FEEDBACK = "general_fb", "general_incorrect_fb"
_UNIX = 3


class _Entry(NamedTuple):
    """The answer and its margin, in multiples of 10^`power` of the part's unit."""

    value: Decimal
    margin: Decimal
    power: int


def as_qti_package(homework: Homework) -> bytes:
    files = Attachments(homework.attachment)
    prose = Prose(
        _maths,
        lambda target: {"href": quote(f"$IMS-CC-FILEBASE$/{_FOLDER}/{files.add(target).name}")},
    )
    # An import replaces a quiz of the same identifier, so other content needs another.
    content = homework.name.encode() + as_bytes(_quiz(homework, "", prose))
    ident = "q" + sha256(content).hexdigest()[:24]
    quiz_path, quiz = f"{ident}/{ident}.xml", _quiz(homework, ident, prose)
    attached = {f"{_FOLDER}/{name}": content for name, content in files.all()}
    # Canvas looks for a quiz's settings under exactly this name.
    settings_path = f"{ident}/assessment_meta.xml"
    documents = {
        "imsmanifest.xml": _manifest(ident, quiz_path, settings_path, list(attached)),
        quiz_path: quiz,
        settings_path: _settings(homework, ident),
    }
    return _zipped({path: as_bytes(root) for path, root in documents.items()} | attached)


def _settings(homework: Homework, ident: str) -> Element:
    """A graded quiz, which students do not see until it is published."""
    root = Element("quiz", identifier=ident, xmlns="http://canvas.instructure.com/xsd/cccv1p0")
    add(root, "title", homework.title)
    add(root, "quiz_type", "assignment")
    add(root, "points_possible", str(len(homework.variants[0].parts)))
    add(root, "allowed_attempts", "1")
    add(root, "available", "false")
    return root


def _quiz(homework: Homework, ident: str, prose: Prose) -> Element:
    root = Element("questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2")
    assessment = add(root, "assessment", ident=ident, title=homework.title)
    _add_fields(assessment, "qtimetadata", cc_maxattempts="1")
    groups = add(assessment, "section", ident="root_section")
    for index in range(len(homework.variants[0].parts)):
        name, group_ident = f"Part {index + 1}", f"{ident}_p{index + 1}"
        group = add(groups, "section", ident=group_ident, title=name)
        selection = add(group, "selection_ordering/selection")
        add(selection, "selection_number", "1")
        add(selection, "selection_extension/points_per_item", "1")
        for variant in homework.variants:
            title = f"{name}, variant {variant.number}"
            item = add(group, "item", ident=f"{group_ident}_v{variant.number}", title=title)
            _fill_item(item, variant, index, prose)
    return root


def _fill_item(item: Element, variant: Variant, index: int, prose: Prose) -> None:
    answer = _entry(variant.parts[index])
    _add_fields(
        item, "itemmetadata/qtimetadata", question_type="numerical_question", points_possible="1"
    )
    presentation = add(item, "presentation")
    question = _question(variant, index, answer, prose)
    if len(question.encode()) > _LONGEST_TEXT:
        raise ValueError(
            f"Part {index + 1} and its task have {len(question.encode()) // 1000} kB as HTML, and "
            f"Canvas drops a question of more than {_LONGEST_TEXT // 1000} kB. Shorten the text, "
            "or use fewer formulas and smaller tables. Nothing was written."
        )
    add(presentation, "material/mattext", question, texttype="text/html")
    response = add(presentation, "response_str", ident=_RESPONSE, rcardinality="Single")
    add(add(response, "render_fib", fibtype="Decimal"), "response_label", ident="answer1")

    grading = add(item, "resprocessing")
    limits = {"minvalue": "0", "maxvalue": "100"}
    add(grading, "outcomes/decvar", varname="SCORE", vartype="Decimal", **limits)
    if solution := prose.html(variant.solution):
        _add_feedback(item, grading, _FEEDBACK, solution)
    right = add(grading, "respcondition", **{"continue": "No"})
    # Canvas reads this shape as an exact answer with a margin.
    either = add(right, "conditionvar/or")
    add(either, "varequal", f"{answer.value:f}", respident=_RESPONSE)
    both = add(either, "and")
    add(both, "vargte", f"{answer.value - answer.margin:f}", respident=_RESPONSE)
    add(both, "varlte", f"{answer.value + answer.margin:f}", respident=_RESPONSE)
    add(right, "setvar", "100", action="Set", varname="SCORE")
    if slips := _slips(variant.parts[index], answer):
        _add_feedback(item, grading, _WRONG_FEEDBACK, slips)


def _add_feedback(item: Element, grading: Element, name: str, html: str) -> None:
    condition = add(grading, "respcondition", **{"continue": "Yes"})
    add(condition, "conditionvar/other")
    add(condition, "displayfeedback", feedbacktype="Response", linkrefid=name)
    add(
        add(item, "itemfeedback", ident=name),
        "flow_mat/material/mattext",
        html,
        texttype="text/html",
    )


def _entry(part: Part) -> _Entry:
    """Scaled by thousands where Canvas's rounding would misjudge it."""
    value = _DIGITS.create_decimal(str(part.answer + 0.0))
    margin = _DIGITS.multiply(abs(value), Decimal(str(part.tolerance)))
    finest, power = margin or abs(value), 0
    if 0 < finest < _LEAST_MARGIN:
        power = min(value.adjusted() // 3 * 3, 0)
        while finest.scaleb(-power) < _LEAST_MARGIN:
            power -= 3
    return _Entry(value.scaleb(-power).normalize(), margin.scaleb(-power).normalize(), power)


def _slips(part: Part, answer: _Entry) -> str:
    """Canvas marks every listed answer of a numerical question right, so these go in a comment."""
    items = "".join(
        f"<li>If you entered about {rounded(one.value * 10.0**-answer.power)}: "
        f"{feedback(one.feedback)}</li>"
        for one in part.wrong
        if one.feedback
    )
    return f"<ul>{items}</ul>" if items else ""


def _question(variant: Variant, index: int, answer: _Entry, prose: Prose) -> str:
    html = prose.html(variant.task)
    if index:
        # A part may lean on those before it, as in "And after twice that time?"
        steps = (prose.html((*part.lead, *part.text)) for part in variant.parts[:index])
        earlier = "".join(f"<li>{step}</li>" for step in steps)
        html = (
            "<p><em>Read the numbers again: they may differ from those of the other questions."
            f"</em></p>\n{html}<p>These steps come first. Do not enter their answers here.</p>\n"
            f"<ol>{earlier}</ol>\n"
        )
    part = variant.parts[index]
    unit, example = prose.html(part.unit), ""
    if answer.power:
        power = f"10<sup>−{-answer.power}</sup>"
        unit, example = (
            f"units of {power} {unit}".strip(),
            f" For 7.5 × {power}, you would enter 7.5.",
        )
    measure = f" in {unit}" if unit else ""
    return (
        f"{html}{prose.html(part.lead)}<p><strong>{prose.html(part.text)}</strong></p>\n"
        f"<p>Enter a number{measure}, {tolerance_note(part)}.{example}</p>\n"
        f"<p><small>{DECIMAL_POINT}.</small></p>"
    )


def _add_fields(parent: Element, path: str, **fields: str) -> None:
    metadata = add(parent, path)
    for label, value in fields.items():
        field = add(metadata, "qtimetadatafield")
        add(field, "fieldlabel", label)
        add(field, "fieldentry", value)


def _maths(latex: str, display: bool) -> str:
    """A formula as Canvas's own editor stores it, with an address that is escaped twice."""
    latex = " ".join([r"\displaystyle"] * display + latex.split())
    address, source = quote(quote(latex, safe=""), safe=""), escape(latex)
    return (
        f'<img class="equation_image" src="/equation_images/{address}?scale=1" '
        f'alt="LaTeX: {source}" title="{source}" data-equation-content="{source}">'
    )


def _manifest(ident: str, quiz_path: str, settings_path: str, attached: list[str]) -> Element:
    namespace = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
    root = Element("manifest", identifier=f"{ident}_manifest", xmlns=namespace)
    metadata = add(root, "metadata")
    add(metadata, "schema", "IMS Content")
    add(metadata, "schemaversion", "1.1.3")
    add(root, "organizations")
    resources = add(root, "resources")
    quiz = add(resources, "resource", identifier=ident, type="imsqti_xmlv1p2")
    add(quiz, "file", href=quiz_path)
    name = f"{ident}_settings"
    add(quiz, "dependency", identifierref=name)
    kind = "associatedcontent/imscc_xmlv1p1/learning-application-resource"
    settings = add(resources, "resource", identifier=name, type=kind, href=settings_path)
    add(settings, "file", href=settings_path)
    for number, path in enumerate(attached, 1):
        name = f"{ident}_file{number}"
        resource = add(resources, "resource", identifier=name, type="webcontent", href=path)
        add(resource, "file", href=path)
    return root


def _zipped(files: dict[str, bytes]) -> bytes:
    package = io.BytesIO()
    with ZipFile(package, "w") as archive:
        for path, content in files.items():
            # Neither today's date nor this computer's system is to change the bytes.
            member = ZipInfo(path)
            member.create_system, member.external_attr = _UNIX, 0o100644 << 16
            archive.writestr(member, content, ZIP_DEFLATED)
    return package.getvalue()
