"""The `api` directive, which has autodoc describe each name of `solvers` that it lists.

A class comes with its methods and fields. Those that it inherits from another exported class are
left to that class, and those from a private base count as its own. With `:alone:` it comes without
them, so that a page can list them by topic, as in `Model.peak`.
"""

import ast
import inspect
import re
from collections.abc import Iterator
from functools import cached_property, reduce
from typing import Any, ClassVar

import param
from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import stringify_annotation

import solvers

_EXPORTED = [getattr(solvers, name) for name in solvers.__all__]


class ApiDirective(SphinxDirective):
    has_content = True
    option_spec: ClassVar = {"alone": directives.flag}

    def run(self) -> list[nodes.Node]:
        lines = [".. py:currentmodule:: solvers", ""]
        for name in " ".join(self.content).split():
            lines += _entry(name, with_members="alone" not in self.options)
        # autodoc writes reStructuredText, even within a Markdown page.
        return self.parse_text_to_nodes("\n".join(["```{eval-rst}", *lines, "```"]))


def _entry(name: str, *, with_members: bool = True) -> list[str]:
    *path, last = name.split(".")
    owner = reduce(getattr, path, solvers)
    if inspect.isclass(owner):
        return _member(owner, last, name)
    thing = getattr(owner, last)
    if inspect.ismodule(thing):
        own = [k for k, v in vars(thing).items() if inspect.getmodule(v) is thing and k[0] != "_"]
        entries = (line for one in own for line in _entry(f"{name}.{one}"))
        return [
            f".. automodule:: solvers.{name}",
            "",
            *entries,
            ".. py:currentmodule:: solvers",
            "",
        ]
    if inspect.isfunction(thing):
        return [f".. autofunction:: solvers.{name}", ""]
    if not inspect.isclass(thing):
        return [f".. py:data:: {name}", f"   :value: {thing!r}", ""]
    lines = [f".. auto{'exception' if issubclass(thing, Exception) else 'class'}:: solvers.{name}"]
    for member in _own_members(thing) if with_members else ():
        lines += [f"   {line}" for line in ["", *_member(thing, member, member)]]
    return [*lines, ""]


def _member(cls: type, name: str, written: str) -> list[str]:
    thing = inspect.getattr_static(cls, name, None)
    if _is_method(thing):
        return [f".. automethod:: {written}", ""]
    if isinstance(thing, property | cached_property):
        getter = thing.fget if isinstance(thing, property) else thing.func
        kind = _plain_type(stringify_annotation(getter.__annotations__.get("return", Any)))
        text = _escaped(inspect.getdoc(thing) or "")
    elif isinstance(thing, solvers.Quantity):
        kind, text = "Any", _escaped(f"{thing.symbol} [{thing.dimension or '–'}]. {thing.doc}")
    else:
        kind, text = _fields(cls)[name]
    options = [f":type: {kind}"] * (kind != "Any") + [":no-contents-entry:"] * (written == name)
    body = [*options, "", *text.splitlines(), ""]
    return [f".. py:attribute:: {written}", *(f"   {line}" for line in body)]


def _is_method(thing: Any) -> bool:
    return inspect.isfunction(thing) or isinstance(thing, classmethod | staticmethod)


def _parent(cls: type) -> type | None:
    """The nearest base that a reader can look up."""
    return next((base for base in cls.__mro__[1:] if base in _EXPORTED), None)


def _own_bases(cls: type) -> list[type]:
    inherited = getattr(_parent(cls), "__mro__", ())
    ours = (base for base in cls.__mro__[::-1] if base.__module__.startswith("solvers"))
    return [base for base in ours if base not in inherited]


def _own_members(cls: type) -> Iterator[str]:
    parent = _parent(cls)
    yield from (name for name in _fields(cls) if not hasattr(parent, name))
    members = {name: thing for base in _own_bases(cls) for name, thing in vars(base).items()}
    for name, thing in members.items():
        if name.startswith("_"):
            continue
        if isinstance(thing, solvers.Quantity) and "\nParameters\n" not in cls.__doc__:
            yield name
        elif _is_method(thing) or isinstance(thing, property | cached_property):
            # A method that overrides another is shown only if it has something new to say.
            texts = None, getattr(parent, name, None).__doc__
            if not hasattr(parent, name) or thing.__doc__ not in texts:
                yield name


def _fields(cls: type) -> dict[str, tuple[str, str]]:
    """By name, each annotated attribute's type, and its docstring or else the comment above it."""
    found = {}
    for base in _own_bases(cls):
        lines = inspect.getsourcelines(base)[0]
        body = ast.parse("".join(lines)).body[0].body
        for node, following in zip(body, [*body[1:], None], strict=True):
            if not isinstance(node, ast.AnnAssign) or (name := node.target.id).startswith("_"):
                continue
            if isinstance(inspect.getattr_static(cls, name, None), param.Parameter):
                continue
            if isinstance(following, ast.Expr):
                text = following.value.value
            else:
                above = "".join(lines[: node.lineno - 1])
                text = re.search(r"(?m)(^ *# .*\n)*\Z", above)[0].replace("# ", "")
            kind = re.sub(r"^ClassVar\[(.*)\]$", r"\1", ast.unparse(node.annotation))
            found[name] = _plain_type(kind), _escaped(" ".join(text.split()))
    return found


def _escaped(text: str) -> str:
    """So that |v|, D* and `a`·b are not taken for markup. Code and indented lines need no help."""
    marks = r"(?m)(^ {4}.*|`.*?`)|[|]|(?<=\w)[*]"
    text = re.sub(marks, lambda found: found[1] or "\\" + found[0], text)
    return re.sub(r"(`\w+`)(?=[·(])", r"\1\\ ", text)


def _plain_type(text: str) -> str:
    """Without the paths of modules, and with one word for any NumPy array."""
    text = re.sub(r"\b(?:[a-z_]\w*\.)+(?=\w)", "", text).replace("~", "")
    text = text.replace("ndarray[tuple[Any, ...], dtype[Any]]", "ndarray")
    return re.sub(r"\bArray\b", "ndarray", text)


class _Ellipsis:
    def __repr__(self) -> str:
        return "..."


def shorten_signature(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, signature: str, returns: str
) -> tuple[str, str] | None:
    """The docstrings give each argument's dimension, which says more than its annotation."""
    if what not in ("class", "function", "method"):
        return None
    if what == "class" and not _is_built_by_callers(thing):
        return "", ""
    shown = [
        one.replace(
            annotation=one.empty,
            default=_Ellipsis() if _is_opaque(one.default) else one.default,
        )
        for one in inspect.signature(thing).parameters.values()
        if one.name not in ("self", "cls") and not one.name.startswith("_")
    ]
    return str(inspect.Signature(shown)), "" if what == "class" else _plain_type(returns or "")


def _is_built_by_callers(cls: type) -> bool:
    """A record with private fields is only ever returned."""
    return not any(name.startswith("_") for name in inspect.signature(cls).parameters)


def _is_opaque(default: Any) -> bool:
    is_given = default is not inspect.Parameter.empty
    return is_given and (repr(default).startswith("<") or len(repr(default)) > 40)


def mark_up_docstring(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """Marks what the docstrings leave to the eye: indented equations, and examples at the end."""
    text = "\n".join(lines)
    prose, prompt, examples = text.partition("\n\n>>>")
    summary, heading, parameters = _escaped(prose).partition("\n\nParameters\n")
    summary = re.sub(r"(?m)^(\S.*)\n\n(?= {4}\S)", r"\1\n\n::\n\n", summary)
    if what in ("class", "exception") and (parent := _parent(thing)):
        inherits = "" if what == "exception" else ", and inherits its methods"
        summary += f"\n\nThis class is a subclass of `{parent.__name__}`{inherits}.\n"
    if prompt:
        prompt = "\n\nExamples\n--------\n>>>" if "\nExamples\n" not in prose else prompt
    lines[:] = (summary + heading + parameters + prompt + examples).split("\n")


def set_dashes(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """Napoleon puts two hyphens between a parameter and its description."""
    lines[:] = [line.replace(" -- ", " – ") for line in lines]


def setup(app: Sphinx) -> None:
    app.add_directive("api", ApiDirective)
    app.connect("autodoc-process-signature", shorten_signature)
    # Ahead of napoleon, which then lays out the sections.
    app.connect("autodoc-process-docstring", mark_up_docstring, priority=400)
    app.connect("autodoc-process-docstring", set_dashes, priority=600)
