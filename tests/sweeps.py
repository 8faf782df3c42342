"""Sweeps of which a few cases always run, and the rest only with `-m exhaustive`."""

import pytest

_SLOW_MODELS = {"Chain", "Fracture", "Langmuir", "Layered", "Nonequilibrium", "Plume"}


def sweep(cases, *, quick):
    """For `parametrize` over one argument. The cases that are not `quick` are marked."""
    return [
        case if case in quick else pytest.param(case, marks=pytest.mark.exhaustive)
        for case in cases
    ]


def seeds(count, *, quick):
    return sweep(range(count), quick=range(quick))


def models(names):
    return sweep(names, quick={*names} - _SLOW_MODELS)
