"""Homeworks to export, and HTML as a browser would read it."""

from html.parser import HTMLParser

from app._course.homework import Homework, Part, Variant
from app._tutorial.tokens import parse

FILES = {
    "well.svg": b'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40"/>',
    "day 1/run.csv": b"t,c\n1,2\n",
    "day 2/run.csv": b"t,c\n3,4\n",
    "solved.png": b"\x89PNG the solved curve",
}
ATTACHED = "![A well](well.svg) [first](<day 1/run.csv>) [second](day%202/run.csv)"
AWKWARD = "a < b & <b>c</b> ]]> {1:NUMERICAL:=5:1} {:SA:=x} {#1} [blank] ~ # $5 or $10 &c µ"
ANSWERS = [14.1234567, -2.5, 200.0, 0.0123456, 3e-9, -4.56789e-15, 6.02e23, 1e-200]


def attachment(name):
    if name not in FILES:
        raise ValueError(f"There is no {name}.")
    return FILES[name]


def words(text):
    return parse(text).tokens[1:2]


def homework(task="A task.", *, answers=(1.5,), solution="So.", text="How far?", unit="m", **more):
    """Three variants, whose answers are `answers` times the variant's number."""
    wrong = more.get("wrong", ())
    variants = [
        Variant(
            number,
            more.get("values", {"velocity": f"0.{number}", "x": "40"}),
            parse(f"The well is number {number}.\n\n{task}").tokens,
            [Part((), words(text), number * one, words(unit), 0.02, wrong) for one in answers],
            parse(solution).tokens,
        )
        for number in (1, 2, 3)
    ]
    return Homework("salt", more.get("title", "Road salt"), 7, variants, attachment)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.runs = [], []
        self.feed(html)
        self.close()
        self.text = " ".join("".join(self.runs).split())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.runs.append(data)

    def all(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]
