"""The models on a grid: their exact limits, their mass, and what they own up to."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp

from solvers import (
    AccuracyWarning,
    Column,
    Constant,
    Exponential,
    FirstTerm,
    Freundlich,
    Function,
    Impulse,
    Langmuir,
    Sinusoid,
    Table,
    fit,
)
from solvers._numerics.grid import column, record

# With these, (ρ/θ)s is s itself.
UNIT = {"bulk_density": 1, "porosity": 1}
ACCURACY = 2e-3
SOURCES = [
    Constant(1, duration=1.5),
    Exponential(0.8, rate=2, base=0.2),
    Sinusoid(0.5, 0.5, period=1.3),
    Table([0.2, 1, 2.5, 3], [0, 1, 0.3, 0.5]),
    Table([0, 1, 2], [0.4, 1, 0], "step"),
    Function(lambda t: 1 / (1 + t)),
]


@pytest.mark.parametrize("source", SOURCES, ids=lambda one: type(one).__name__)
@pytest.mark.parametrize(
    ("inlet", "length"), [("first", None), ("third", None), ("first", 2), ("third", 2)]
)
def test_an_exponent_of_1_is_the_plain_column(source, inlet, length):
    # At exactly 1 the model would use that column, and not its grid.
    shared = {"source": source, "inlet": inlet, "length": length, "decay": 0.1, "initial": 0.3}
    model, right = (
        Freundlich(**UNIT, **shared, coefficient=1.5, exponent=1 + 1e-9),
        Column(**shared, retardation=2.5),
    )
    x, t = np.linspace(0, 2, 21)[:, None], np.linspace(-0.13, 8, 30)
    assert model.concentration(x, t) == pytest.approx(right.concentration(x, t), abs=ACCURACY)
    assert model.concentration(x[3:], t, "flux") == pytest.approx(
        right.concentration(x[3:], t, "flux"), abs=ACCURACY
    )
    ours, theirs = (vars(one.mass_balance([0, 2.2, 6], up_to=1.2)) for one in (model, right))
    for term, mass in theirs.items():
        assert ours[term] == pytest.approx(mass, abs=ACCURACY), term


@pytest.mark.parametrize("velocity", [0, -0.3])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_still_and_opposing_water_at_any_scale(velocity, scale):
    shared = {"velocity": velocity * scale, "dispersion": 0.1 * scale**2, "source": Constant(scale)}
    model, right = Langmuir(**shared, capacity=1e-9 * scale, affinity=1 / scale), Column(**shared)
    for t in (1e-4, 1, 1e5):
        x = np.linspace(0, right.length_scale(t)[1], 30)
        assert model.concentration(x, t) == pytest.approx(
            right.concentration(x, t), abs=ACCURACY * scale
        )


@pytest.mark.parametrize("peclet", [400, 1000])
@pytest.mark.parametrize(
    "model",
    [Freundlich(**UNIT, coefficient=9, exponent=0.7), Langmuir(**UNIT, capacity=18, affinity=1)],
)
def test_a_step_becomes_the_travelling_wave_at_the_chords_speed(model, peclet):
    model.param.update(dispersion=1 / peclet, inlet="third")
    # D dc/dξ = v(c − u/R) with R = 10 has these solutions, and the mass fixes where they stand.
    if isinstance(model, Freundlich):
        wave = lambda c: np.log(1 - c**0.3) / (0.9 * 0.3)  # noqa: E731
        gain = lambda c: 0.1 + 0.9 * 0.7 * c**-0.3  # noqa: E731
    else:
        wave = lambda c: (2 * np.log(1 - c) - np.log(c)) / 0.9  # noqa: E731
        gain = lambda c: 0.1 + 1.8 / (1 + c) ** 2  # noqa: E731
    c = np.linspace(0.002, 0.998, 300)
    x = 1 + (wave(c) - quad(lambda c: wave(c) * gain(c), 0, 1)[0]) / peclet
    assert model.concentration(x, 10) == pytest.approx(c, abs=ACCURACY)


@pytest.mark.parametrize("exponent", [0.5, 1.4])
def test_the_mean_arrival_is_by_the_chord(exponent):
    model = Freundlich(**UNIT, coefficient=2, exponent=exponent, inlet="third", length=3)
    model.param.update(source=Constant(4), initial=1)
    chord = 1 + 2 * (4**exponent - 1) / 3
    assert model.fronts()[0].retardation == pytest.approx(chord)
    assert model.arrival(3).mean == pytest.approx(3 * chord, rel=1e-3)


def test_a_falling_front_tends_to_the_fan_without_dispersion():
    c, errors = np.linspace(0.1, 0.6, 11), []
    for peclet in (100, 1000):
        model = Freundlich(**UNIT, coefficient=4, exponent=0.5, dispersion=1 / peclet, initial=1)
        model.source = Constant(0)
        errors.append(np.abs(model.concentration(1, 1 + 2 / np.sqrt(c)) - c).max())
    assert errors[1] < min(0.01, errors[0] / 4)


@pytest.mark.parametrize("seed", range(12))
def test_mass_is_kept_and_no_curve_wiggles(seed):
    draw = np.random.default_rng(seed)
    shape = (
        {"exponent": draw.uniform(0.35, 1.6)}
        if seed % 2
        else {"affinity": 10 ** draw.uniform(-1, 1.3)}
    )
    model = (Freundlich if seed % 2 else Langmuir)(
        **shape,
        dispersion=10 ** draw.uniform(-1.7, 0.5),
        inlet=str(draw.choice(["first", "third"])),
        length=[None, 1][draw.integers(2)],
        initial=[0, 0, 3][draw.integers(3)],
    )
    c = model.concentration(np.linspace(0, 1, 200)[:, None], np.linspace(0.05, 12, 300))
    rising = np.sign(1 - model.initial)
    assert (rising * np.diff(c, axis=0)).max() < 1e-5
    assert (rising * np.diff(c, axis=1)).min() > -1e-5
    model.param.update(source=Constant(1, duration=1), decay=0.2 * (seed % 3))
    assert model.concentration(np.linspace(0, 1, 50)[:, None], np.linspace(0, 30, 90)).min() >= 0
    balance = model.mass_balance([0.4, 1.7, 25], up_to=1 if model.initial else None)
    assert balance.error == pytest.approx(0, abs=1e-11)
    if model.inlet == "third":
        assert balance.entered == pytest.approx([0.4, 1, 1], rel=1e-12)


def test_the_steady_state_with_decay_solves_its_equation():
    model, x = Langmuir(**UNIT, capacity=3, decay=0.4, length=2), np.linspace(0, 2, 41)

    def slopes(_, y):
        return [y[1], 10 * (y[1] + 0.4 * (y[0] + 6 * y[0] / (1 + 2 * y[0])))]

    right = solve_bvp(slopes, lambda a, b: [a[0] - 1, b[1]], x, np.ones((2, 41)) / 2, tol=1e-7).sol
    assert model.steady_state(x) == pytest.approx(right(x)[0], abs=ACCURACY)
    assert right(model.furthest_reach(0.3))[0] == pytest.approx(0.3, abs=ACCURACY)


def test_the_peak_and_the_limit_of_a_pulse_are_those_of_its_curve():
    model, t = (
        Freundlich(source=Constant(1, duration=0.5), dispersion=0.03),
        np.linspace(0, 40, 8001),
    )
    peak, (period,) = model.peak(2), model.exceedance(2, 0.02)
    c = model.concentration(2, t)
    assert peak == pytest.approx((t[c.argmax()], c.max()), rel=5e-3)
    assert period == pytest.approx(t[c > 0.02][[0, -1]], rel=5e-3)
    assert Freundlich().peak(1) == pytest.approx((np.inf, 1))
    waves = Langmuir(source=Sinusoid(1, 0.5, period=3))
    assert waves.peak(1) == pytest.approx(
        (np.inf, waves.concentration(1, t[-700:]).max()), abs=ACCURACY
    )


def test_one_solution_serves_both_plots_and_their_answers():
    model = Freundlich(coefficient=0.37, source=Constant(1, 2), length=2)
    column._kept.clear()
    model.concentration(np.linspace(0, 2, 50)[:, None], np.linspace(0, 12, 50))
    answers = model.concentration(2, 5), model.peak(1), model.plume(4, 0.1)
    assert (len(column._kept), len(answers)) == (1, 3)


def test_a_long_march_gives_the_same_from_rows_that_it_makes_again(monkeypatch):
    t = np.linspace(0, 9, 50)
    whole = Langmuir(capacity=0.77).concentration(1, t)
    column._kept.clear()
    monkeypatch.setattr(record, "_VALUES_IN_BLOCK", 500)
    monkeypatch.setattr(record, "_blocks", column.LRUCache(100_000, record._bytes))
    for _ in range(2):
        assert Langmuir(capacity=0.77).concentration(1, t).tolist() == whole.tolist()


def test_what_the_grid_cannot_resolve_is_warned_of():
    with pytest.warns(AccuracyWarning, match="cannot resolve so sharp a front"):
        c = Freundlich(**UNIT, coefficient=2, dispersion=1e-7).concentration([0.95, 1.05], 3)
    assert c == pytest.approx([1, 0], abs=0.01)
    with pytest.warns(AccuracyWarning, match="least that the grid resolves"):
        Freundlich().exceedance(1, 1e-5)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Freundlich(source=Impulse()), "use a short pulse"),
        (lambda: Langmuir(source=Sinusoid(1, 2)), "falls to -1"),
        (lambda: Freundlich(exponent=0), "exponent must be greater than 0"),
        (lambda: Freundlich(inlet="third", velocity=0), "needs a velocity above 0"),
        (lambda: FirstTerm(model=Langmuir()), "needs a linear isotherm"),
        (lambda: Langmuir(source=Constant(1, 2)).arrival(1), "only given for a constant source"),
        (lambda: Langmuir(source=Sinusoid()).exceedance(1, 1.01), "give `until`"),
    ],
)
def test_what_does_not_apply_is_said(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


@pytest.mark.parametrize("factor", [0.1, 10])
@pytest.mark.parametrize(
    ("cls", "truth"),
    [
        (Freundlich, {"coefficient": 1.3, "exponent": 0.65}),
        (Langmuir, {"capacity": 15, "affinity": 0.1}),
    ],
)
def test_a_fit_finds_the_isotherm_from_starts_ten_times_off(cls, truth, factor):
    column, t = (
        {"dispersion": 0.03, "inlet": "third", "length": 1, "source": Constant(20, 4)},
        np.linspace(0.5, 20, 40),
    )
    c = cls(**column, **truth).concentration(1, t) + 0.05 * np.random.default_rng(
        1
    ).standard_normal(40)
    start = cls(**column, **{name: factor * value for name, value in truth.items()})
    found = fit(start, 1, t, c, free=list(truth))
    assert found.values == pytest.approx(truth, rel=0.02)
    assert found.verdict.grade == "good"


def test_a_step_rises_for_ever_whatever_has_been_solved_before():
    model = Freundlich(coefficient=2, exponent=0.5, decay=0.05, source=Constant(1), **UNIT)
    for t in (3, 300, 30):
        model.concentration(2, t)
        assert model.peak(2).time == np.inf


def test_a_chord_needs_concentrations_that_can_be():
    with pytest.raises(ValueError, match="0 or more"):
        Freundlich().retardation_between(-1, 2)
