"""The report of a fit, its tracer's and a batch test: one HTML file for A4 and for Letter."""

import datetime
import re
from functools import cache
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import urlsplit

import jinja2
from markupsafe import Markup, escape

from app._lab.batch.summary import summarise
from app._lab.descriptions import estimate_cells, side_by_side
from app._lab.lab import Lab, LabMessage
from app._numbers import rounded
from app._report.figure import LEFT, RIGHT, figure
from app._words import listed


class DownloadReport(LabMessage):
    """`address` is the page's own without its keys, which only the browser knows."""

    address: str

    def apply(self, lab: Lab) -> str:
        fit, run, heading = lab.scene.fit, lab.work.run, lab.work.heading
        batch, runs = summarise(lab.work.batch, lab.refused), []
        if fit and fit.outcomes and run:
            runs.append((run.points.file.name, fit))
            if run.tracer and run.experiment.from_tracer:
                runs.insert(0, (run.tracer.name, run.tracer.fit))
        batch = batch if batch and batch.rows else None
        if not (runs or batch):
            raise ValueError("There is no fit to report yet.")
        title = runs and f"Transport parameters from {listed([name for name, _ in runs])}"
        return template("report.html").render(
            title=heading.get("title") or title or "Isotherms from a batch test",
            batch=batch,
            author=heading.get("author"),
            runs=[(name, one, figure(one)) for name, one in runs],
            left=LEFT,
            right=RIGHT,
            address=self.address if is_public(self.address) else "",
            date=datetime.date.today().isoformat(),
        )


def is_public(address: str) -> bool:
    """Whether it is a web address that leads somewhere on another machine too."""
    if not re.fullmatch(r"https?://[^\s?#]{1,500}", address):
        return False
    host = urlsplit(address).hostname or "localhost"
    try:
        return not (ip_address(host).is_loopback or ip_address(host).is_unspecified)
    except ValueError:
        return host.rpartition(".")[2] != "localhost"


def _above(value: float, least: float, digits: int) -> str:
    """Far ahead of a front a model gives such numbers as 1e-256, which mean 0."""
    return rounded(value if abs(value) >= least else 0, digits)


def _subscripts(text: str) -> Markup:
    return Markup(re.sub(r"(?<=\b\w)_(oc|bg|max|\w|½)(?!\w)", r"<sub>\1</sub>", str(escape(text))))


@cache
def template(name: str) -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"subscripts": _subscripts, "cells": estimate_cells, "rounded": rounded}
    environment.filters |= {"side_by_side": side_by_side, "above": _above}
    return environment.get_template(name)
