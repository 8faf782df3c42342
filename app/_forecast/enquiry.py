"""What is asked about a scene, and the calculations that answer it."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from app._calculator import Calculator
from app._forecast import outcomes
from app._forecast.backwards import just_meeting
from app._forecast.outcomes import Answers, Found, removal_time
from app._parameters.controls import Control
from app._parameters.units import Units
from app._scene.draws import Uncertain
from app._scene.ranges import Ranges
from app._scene.scene import Scene

# A function and its arguments. Unlike a partial, two of them can be compared.
Call = tuple[Any, ...]


class Topic(NamedTuple):
    """Answers that are found together, from so many draws. They do not rest on `idle`."""

    answers: Answers
    idle: str
    draws: int


_HERE = Topic(outcomes.at_place_and_time, "", 1024)
_PEAK = Topic(outcomes.at_peak, "t", 512)
_ABOVE = Topic(outcomes.above_limit, "t", 256)
_REACH = Topic(outcomes.plume_reach, "x", 128)
RANKABLE = {"here": _HERE, "peak": _PEAK, "first": _ABOVE, "clean_up": _ABOVE}
# What is sought until the student chooses: the allowable source, or else the safe distance.
_USUALLY_SOUGHT = ("c0", "mass", "strength", "x")


@dataclass(frozen=True)
class Enquiry:
    uncertain: Uncertain
    units: Units
    # By role, all that can have a range.
    controls: dict[str, Control]
    ranked: str
    sought: str
    # Whether more is wanted than the read-out shows.
    is_full: bool

    @classmethod
    def about(cls, scene: Scene, *, is_full: bool) -> "Enquiry":
        controls = {role: control for role, (control, _) in scene.numbers().items()}
        enquiry = cls(scene.uncertain(), scene.units, controls, "", "", is_full)
        sought = next(r for r in (scene.sought, *_USUALLY_SOUGHT) if r in enquiry.seekable)
        ranked = scene.ranked if scene.ranked in enquiry.rankable else "here"
        return replace(enquiry, ranked=ranked, sought=sought)

    @property
    def removal(self) -> float | None:
        return removal_time(self.uncertain.case.model.history())

    @property
    def seekable(self) -> list[str]:
        return [role for role in self.controls if role not in ("t", "limit")]

    @property
    def rankable(self) -> list[str]:
        count = 2 if not self.uncertain.limit else 3 if self.removal is None else 4
        return list(RANKABLE)[:count]

    def calls(self) -> dict[str, Call]:
        """By subject, in the order in which they are wanted."""
        uncertain = self.uncertain
        calls: dict[str, Call] = {}
        # A peak that is the steady state is quick to find, and has to agree with c at t = ∞.
        peak = _PEAK._replace(draws=_HERE.draws) if outcomes.only_rises(uncertain.case) else _PEAK
        topics = {"here": _HERE, "peak": peak}
        if uncertain.limit:
            # The furthest reach of a source that ends takes a search for the peak at many places.
            is_slow = uncertain.case.t == math.inf and self.removal is not None
            topics |= {"above": _ABOVE, "reach": _REACH._replace(draws=32) if is_slow else _REACH}
        for subject, topic in topics.items():
            calls[subject] = outcomes.percentiles, topic.answers, self._for(topic), topic.draws
        if self.is_full and uncertain.limit:
            plain = replace(self._for(_PEAK), ranges=Ranges())
            calls["search"] = just_meeting, plain, self.sought
        topic = RANKABLE[self.ranked]
        if self.is_full and self._for(topic).ranges:
            count = 1024 if topic is _HERE else 512
            calls["ranking"] = outcomes.ranking, topic.answers, self.ranked, self._for(topic), count
        order = ("here", "peak", "search", "ranking", "above", "reach")
        return {subject: calls[subject] for subject in order if subject in calls}

    def _for(self, topic: Topic) -> Uncertain:
        """Without what the answers do not rest on, so that a change of that costs nothing."""
        uncertain = self.uncertain
        idle: dict[str, Any] = {topic.idle: 0.0} if topic.idle else {}
        case = replace(uncertain.case, **idle)
        return replace(uncertain, case=case, ranges=uncertain.ranges.without(idle))


class Findings:
    """The results of an enquiry so far. Each stays for as long as its calculation is wanted."""

    def __init__(self, calculator: Calculator) -> None:
        self.calculator = calculator
        self._calls: dict[str, Call] = {}
        self._results: dict[str, Found] = {}

    def follow(self, calls: dict[str, Call]) -> None:
        old, self._calls = self._calls, calls
        for subject in (subject for subject in old if old[subject] != calls.get(subject)):
            self.calculator.drop(subject)
            self._results.pop(subject, None)
        for subject in (subject for subject in calls if calls[subject] != old.get(subject)):
            keep = partial(self._results.__setitem__, subject)
            function, *arguments = calls[subject]
            self.calculator.ask(subject, partial(function, *arguments), keep, costly=True)

    def found(self) -> Found:
        return {name: value for one in self._results.values() for name, value in one.items()}

    def troubles(self) -> list[str]:
        """Why results are missing, or may be inexact."""
        calculator = self.calculator
        return list(dict.fromkeys([*calculator.failures.values(), *calculator.warnings.values()]))

    def share(self) -> float:
        job, ended = self.calculator.job, len(self._results) + len(self.calculator.failures)
        return (ended + (job.share if job else 0)) / max(len(self._calls), 1)
