"""What stands between double braces: a stated number, a word, or arithmetic on words."""

import ast
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from app._tutorial.unit_words import unit_at
from app._words import nearest, quoted
from solvers._units.typed import plain_digits, read_number

# With the number of arguments of each. None stands for two or more.
FUNCTIONS = {
    **dict.fromkeys(("sqrt", "exp", "ln", "log10", "erf", "erfc", "abs"), 1),
    **dict.fromkeys(("min", "max"), None),
}
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/"})
_STATED = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)(?: ([^\W\d].*))?")
_WITH_OPTIONS = re.compile(r"([^\W\d]\w*)((?:,? \w+ ?= ?[^\s=]+?(?=,? |$))+)")
_PIECE = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) ?|(?P<option>\w+) ?= ?(?P<value>[-+\w.]+)"
    r"|(?P<name>[^\W\d²³][^\W²³]*(?: [^\W\d²³][^\W²³]*(?![\w ]*=))*)|(?P<sign>[-+*/^(),²³ ])"
)
_PYTHONS = {"^": "**", "²": "**2", "³": "**3"}


class Word(NamedTuple):
    """A number of the scene or a result, perhaps at another x or t, or of a pin."""

    name: str
    options: tuple[tuple[str, float], ...] = ()


class Amount(NamedTuple):
    value: float
    unit: str = ""


class Operation(NamedTuple):
    """`name` is an operator's sign or one of the `FUNCTIONS`."""

    name: str
    operands: tuple["Formula", ...]


Formula = Word | Amount | Operation


class Braces(NamedTuple):
    """A stated number is shown as it is written. With a `formula`, it is held against that."""

    stated: str
    formula: Formula | None

    @property
    def needs_scene(self) -> bool:
        leaves = leaves_of(self.formula) if self.formula and not self.stated else ()
        return any(isinstance(leaf, Word) or leaf.unit for leaf in leaves)


def leaves_of(formula: Formula) -> Iterator[Word | Amount]:
    if isinstance(formula, Operation):
        for operand in formula.operands:
            yield from leaves_of(operand)
    else:
        yield formula


def read_braces(inside: str) -> Braces:
    """A ValueError says what is wrong, and how to mend it."""
    # Some editors put a backslash before these two.
    text = " ".join(re.sub(r"\\(?=[_*])", "", inside).split())
    if not text:
        raise ValueError("Write a number or a word such as peak between them.")
    if found := _STATED.fullmatch(plain_digits(text)):
        rest = found[2] or ""
        if not unit_at(rest) or rest == "y":
            read_number(found[1])
            return Braces(found[1], _formula(rest) if rest else None)
    formula = _formula(text.translate(_SIGNS))
    if isinstance(formula, Amount) and formula.unit:
        raise ValueError("Put the unit after the braces.")
    return Braces("", formula)


def _formula(text: str) -> Formula:
    if found := _WITH_OPTIONS.fullmatch(text):
        return Word(found[1], _options(re.findall(r"(\w+) ?= ?(\S+?)(?=,? |$)", found[2])))
    if re.search(r"\d,\d", text):
        raise ValueError("Write a decimal point, and a space after a comma that divides.")
    skeleton, pieces = _skeleton(text)
    try:
        # Python only finds the order of the operations. It sees none of the text, and runs nothing.
        tree = ast.parse(skeleton.strip(), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(
            "This is no formula. Close every bracket, put one of + - * / ^ between any two "
            "values, and write x and t in brackets, as in c(t=9) / c0."
        ) from None
    return _tree(tree, pieces)


def _skeleton(text: str) -> tuple[str, dict[str, Word | Amount]]:
    """The operators and brackets, with a made-up name in place of each piece between them."""
    skeleton, pieces, at = "", dict[str, Word | Amount](), 0
    while at < len(text):
        if not (found := _PIECE.match(text, at)):
            raise ValueError(f"{quoted(text[at])} has no meaning in a formula.")
        at, key = found.end(), f"p{len(pieces)}"
        if sign := found["sign"]:
            skeleton += _PYTHONS.get(sign, sign)
        elif found["option"]:
            pieces[key] = Word("", _options([(found["option"], found["value"])]))
            skeleton += f" {key}=0"
        elif found["number"]:
            unit = unit_at(text, at) if text[at : at + 1] not in "*/" else None
            # In 100 d/retardation, the stroke divides by a word.
            if unit and not unit.name and "/" in unit.written:
                unit = unit_at(unit.written.rpartition("/")[0])
            if unit and not unit.name:
                raise ValueError(f"{quoted(unit.written)} is not a unit that is known.")
            at += len(unit.written) if unit else 0
            pieces[key] = Amount(read_number(found["number"]), unit.name if unit else "")
            skeleton += f" {key}"
        else:
            pieces[key] = Amount(math.pi) if found["name"] in ("pi", "π") else Word(found["name"])
            skeleton += f" {key}"
    return skeleton, pieces


def _tree(node: ast.expr, pieces: dict[str, Word | Amount]) -> Formula:
    match node:
        case ast.Name(key):
            return pieces[key]
        case ast.Constant(int(power)):
            return Amount(power)
        case ast.UnaryOp(ast.USub(), operand):
            return Operation("*", (Amount(-1), _tree(operand, pieces)))
        case ast.UnaryOp(ast.UAdd(), operand):
            return _tree(operand, pieces)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return Operation(_OPERATORS[type(sign)], (_tree(left, pieces), _tree(right, pieces)))
        case ast.Call(ast.Name(key), operands, options) if isinstance(word := pieces[key], Word):
            given = [pieces.get(option.arg or "") for option in options]
            if given and not operands and all(isinstance(one, Word) for one in given):
                pairs = [pair for one in given if isinstance(one, Word) for pair in one.options]
                return Word(word.name, _options(pairs))
            if not options:
                return _function(word.name, tuple(_tree(one, pieces) for one in operands))
    raise ValueError("This is no formula. Put one of + - * / ^ between any two values.")


def _function(name: str, operands: tuple[Formula, ...]) -> Formula:
    if name not in FUNCTIONS:
        meant = "ln or log10" if name == "log" else nearest(name, FUNCTIONS)
        mend = f"Write {meant}." if meant else "To multiply, write *. For a time, write c(t=9)."
        raise ValueError(f"{quoted(name)} is not one of {', '.join(FUNCTIONS)}. {mend}")
    if not (len(operands) == 1 if FUNCTIONS[name] else len(operands) > 1):
        raise ValueError(f"{name} takes {'one value' if FUNCTIONS[name] else 'two or more'}.")
    return Operation(name, operands)


def _options(
    given: list[tuple[str, str]] | list[tuple[str, float]],
) -> tuple[tuple[str, float], ...]:
    found: dict[str, float] = {}
    for key, value in given:
        if key not in ("x", "t", "pin"):
            raise ValueError(f"{quoted(key)} is not one of x, t, pin.")
        if key in found:
            raise ValueError(f"{key} is given twice.")
        found[key] = math.inf if str(value) == "inf" else read_number(value)
    return tuple(sorted(found.items()))
