"""The parts of a page's text: its task, its questions and its solution, or its prediction."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from markdown_it.token import Token

from app._tutorial.cutting import around, as_blocks, first_line, inline, paragraph, spans, stretch
from app._tutorial.files import Fault
from app._tutorial.formula import Braces
from app._tutorial.surroundings import Surroundings, flat, surroundings_in
from app._tutorial.tokens import BREAKS, NUMBER_MARK, QUESTION_MARK, Parsed, Text, marks_in, walk
from app._tutorial.unit_words import announced, mentioned
from app._words import quoted

_TICK_BOX = re.compile(r"\[([ xX])\](?: +|$)")


class Number(NamedTuple):
    source: str
    line: int
    braces: Braces
    beside: Surroundings


class QuestionText(NamedTuple):
    line: int
    # Whole blocks that stand before its words, such as a table. Part of them may be `between`.
    lead: Text
    # These three are runs of words: before the answer, after it, and in the lines below it.
    words: Text
    tail: Text
    hint: Text
    # The mark of its answer, and of the other numbers that stand in its paragraphs before that.
    answer: str
    others: tuple[str, ...]
    # What follows it, up to the next question.
    between: Text = ()


class Option(NamedTuple):
    is_right: bool
    words: Text
    feedback: Text


class Prediction(NamedTuple):
    line: int
    options: tuple[Option, ...]
    # Up to the end of the line with the first link that sets a scene, and that link.
    scene: Text
    link: str


@dataclass(frozen=True, eq=False)
class Body:
    """`task` stands before the questions or the prediction, and `solution` after them."""

    whole: Text = ()
    numbers: dict[str, Number] = field(default_factory=dict)
    task: Text = ()
    questions: tuple[QuestionText, ...] = ()
    prediction: Prediction | None = None
    solution: Text = ()

    def asked(self) -> list[Token]:
        """All that a student sees of a problem before answering."""
        texts = (
            text for one in self.questions for text in (one.lead, one.words, one.tail, one.hint)
        )
        return [*self.task, *(token for text in texts for token in text)]


def read_body(parsed: Parsed, path: Path) -> Body:
    tokens, besides = parsed.tokens, surroundings_in(parsed.tokens)
    numbers = {
        mark: Number(
            one.source, one.line, one.braces, besides.get(mark, Surroundings(is_operand=True))
        )
        for mark, one in parsed.marks.items()
        if one.braces
    }
    items = [
        span for span in spans(tokens, "list_item", 1) if QUESTION_MARK.match(_start(tokens, span))
    ]
    used = {_start(tokens, span)[0] for span in items}
    for mark, one in parsed.marks.items():
        if not one.braces and mark not in used:
            raise Fault(
                path,
                one.line,
                f"This {one.source} is not read as a question. Start its line at the margin with "
                "“- [?] ”, with one question to an item. To show it as it is, write `[?]`.",
            )
    body = Body(tokens, numbers, task=tokens)
    return _with_doubts(_as_problem(body, items, path) if items else _as_lesson(body))


def as_written(text: str, numbers: dict[str, Number]) -> str:
    """With each number's braces back in the place of its mark."""
    return NUMBER_MARK.sub(lambda mark: numbers[mark[0]].source, text)


def scene_links(tokens: Text) -> list[Token]:
    links = (token for token in walk(tokens) if token.type == "link_open")
    return [link for link in links if str(link.attrs["href"]).startswith("?")]


def tick_boxes(tokens: Text) -> list[tuple[int, int]]:
    """The spans of the first run of items that start with [ ] or [x]."""
    found: list[tuple[int, int]] = []
    for span in spans(tokens, "list_item", 1):
        if _TICK_BOX.match(_start(tokens, span)) and (not found or found[-1][1] == span[0]):
            found.append(span)
    return found


def _start(tokens: Text, span: tuple[int, int]) -> str:
    """The words with which an item starts."""
    words = tokens[span[0] + 2] if tokens[span[0] + 1].type == "paragraph_open" else None
    return flat(words.children or ()).lstrip() if words else ""


def _as_problem(body: Body, items: list[tuple[int, int]], path: Path) -> Body:
    tokens, questions = body.whole, []
    between: Text = ()
    for (start, end), following in zip(items, [*items[1:], None], strict=True):
        question = _question(as_blocks(tokens[start + 1 : end - 1]), body.numbers, path)
        quotes = (one for one in question.between if one.type == "blockquote_open")
        if following and (quote := next(quotes, None)):
            raise Fault(
                path,
                quote.meta["line"],
                "A question takes no feedback under it, which students would see at once. Move it "
                "into the worked solution, after the last question.",
            )
        lead = (*between, *question.lead)
        between = (*question.between, *stretch(tokens, end, following[0] if following else None))
        questions.append(question._replace(lead=lead, between=between if following else ()))
    task = stretch(tokens, 0, items[0][0])
    return replace(body, task=task, questions=tuple(questions), solution=between)


def _question(blocks: Text, numbers: dict[str, Number], path: Path) -> QuestionText:
    line = blocks[0].meta["line"]
    before, after = around(blocks[1].children or (), marks_in(blocks[1:2], QUESTION_MARK)[0])
    blocks = (blocks[0], blocks[1].copy(children=[*before, *after]), *blocks[2:])
    paragraphs = [
        (start, marks)
        for start, _ in spans(blocks, "paragraph", 2)
        if (marks := marks_in([one for one in blocks[start + 1].children or () if not one.attrs]))
    ]
    if not paragraphs:
        example = "such as {{12.5}}, or {{peak}} with a “scene” in the header"
        raise Fault(path, line, f"Each question needs its answer, {example}.")
    chosen = _with_answer([[numbers[mark].beside for mark in marks] for _, marks in paragraphs])
    at = paragraphs[chosen][0]
    *others, answer = (mark for _, marks in paragraphs[: chosen + 1] for mark in marks)
    words, rest = around(blocks[at + 1].children or (), answer)
    is_unit_below = numbers[answer].beside.unit and rest and rest[0].type in BREAKS
    tail, hint = first_line(rest, 1 if is_unit_below else 0)
    said = as_written(flat(tail).strip(), numbers)
    if re.search(r"[?{}]", said) or re.match(r"[^.]*\?", flat(hint)):
        raise Fault(
            path,
            numbers[answer].line,
            f"{numbers[answer].source} is taken for the answer, but the question goes on with "
            f"{quoted(f'{said} {flat(hint)}'.strip())}. End it with its answer, as in "
            "“How long? {{travel_time}} d”.",
        )
    lead = tuple(blocks[:at] if flat(blocks[:3]).strip() else blocks[3:at])
    parts = inline(words), _trimmed(tail), inline(hint)
    return QuestionText(line, lead, *parts, answer, tuple(others), blocks[at + 3 :])


def _with_answer(paragraphs: list[list[Surroundings]]) -> int:
    """Which of a question's paragraphs ends with its answer. Those before it only give data."""
    for index, besides in enumerate(paragraphs):
        if any(beside.follows == "?" for beside in besides):
            return index
    for index, (*_, last) in enumerate(paragraphs):
        ends_sentence = last.following.rstrip().endswith((".", ":"))
        if last.ends_line and (last.follows in (":", ".") or not ends_sentence):
            return index
    return 0


def _trimmed(tail: Text) -> Text:
    """Without the punctuation of the sentence that the answer stood in."""
    kept = list(tail)
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        if kept and kept[end].type == "text":
            kept[end] = kept[end].copy(content=strip(kept[end].content, " .,;"))
    return inline(kept)


def _as_lesson(body: Body) -> Body:
    tokens = body.whole
    if not (boxes := tick_boxes(tokens)):
        return body
    options, end = tuple(_option(tokens[a + 1 : b - 1]) for a, b in boxes), boxes[-1][1]
    at = next((i for i in range(end, len(tokens)) if scene_links(tokens[i : i + 1])), None)
    is_checklist = tokens[boxes[0][0]].markup != "-" and sum(o.is_right for o in options) != 1
    if at is None or is_checklist:
        return body
    children, link = tokens[at].children or [], scene_links(tokens[at : at + 1])[0]
    closing = next(i for i in range(children.index(link), len(children)) if children[i].nesting < 0)
    line, rest = first_line(children, closing)
    cut = (*tokens[:at], *inline(line), *tokens[at + 1 :])
    # A table's row stays whole.
    is_cell = tokens[at - 1].type in ("td_open", "th_open")
    stop = next(i for i in range(at, len(cut)) if cut[i].type == "tr_close") if is_cell else at + 1
    scene, solution = stretch(cut, end, stop + 1), (*paragraph(rest), *stretch(cut, stop + 1))
    prediction = Prediction(
        tokens[boxes[0][0]].meta["line"], options, scene, str(link.attrs["href"])
    )
    task = stretch(tokens, 0, boxes[0][0])
    return replace(body, task=task, prediction=prediction, solution=solution)


def _option(blocks: Text) -> Option:
    children = list(blocks[1].children or ())
    box = _TICK_BOX.match(flat(children).lstrip())
    first = next(index for index, one in enumerate(children) if one.content)
    children[first] = children[first].copy(content=_TICK_BOX.sub("", children[first].content, 1))
    start, end = next(spans(blocks, "blockquote", 2), (len(blocks), len(blocks)))
    words = (*inline(children), *as_blocks((*blocks[3:start], *blocks[end:])))
    feedback = blocks[start + 1 : end - 1]
    is_right = box is not None and box[1] != " "
    return Option(is_right, words, feedback[1:2] if len(feedback) == 3 else feedback)


def _with_doubts(body: Body) -> Body:
    """A unit that is named elsewhere on the page may be meant for a number that has none."""
    numbers = dict(body.numbers)
    if not numbers:
        return body
    leads = (token for question in body.questions for token in question.lead)
    in_task = {unit for _, unit in announced(flat([*body.task, *leads]))}
    anywhere = {unit for _, unit in announced(flat(body.whole))}
    anywhere |= {unit for one in body.questions if (unit := numbers[one.answer].beside.unit)}
    answers = {question.answer: question for question in body.questions}
    for mark, number in body.numbers.items():
        beside, named, doubtful = number.beside, number.beside.named, anywhere
        if question := answers.get(mark):
            words = " ".join(flat(one) for one in (question.words, question.tail, question.hint))
            named += tuple(unit for _, unit in announced(words))
            doubtful = in_task | {*mentioned(words)}
        beside = replace(beside, named=named, doubtful=(*beside.doubtful, *sorted(doubtful)))
        numbers[mark] = number._replace(beside=beside)
    return replace(body, numbers=numbers)
