"""Every number that a lesson states is right for the scene that it sets."""

import math
import re
from decimal import Decimal
from functools import cache

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from app._course.numbers import ask
from app._course.problems import on_page
from app._curves.cuts import Profile
from app._scene.link import link_keys, read_link
from app._tutorial.pages import built_in, pages
from app._views.tutorial import page_html
from solvers import Layered, Model0, Sinusoid, Spill
from tests.app.student import Student
from tests.solvers.laplace import invert, invert_model
from tests.solvers.layers import inverted

STATED = re.compile(r"\{\{(-?\.?\d[-+\d.e]*) (\w+)([^}]*)\}\}")
LESSONS = [name for name, page in pages().items() if page.group == "Lessons"]
PROBLEMS = [name for name, page in pages().items() if page.group == "Problems"]


def memory_oracle(model, x, t, kind, species):
    """A constant source, in a column that starts with a concentration that does not decay."""
    initial, (level, stop) = (
        model.initial_concentration(),
        (model.source.level, model.source.duration),
    )
    on, off = (
        invert_model(model, lambda s: 1 / s, x, age, kind, species) for age in (t, t - (stop or t))
    )
    return initial + (level - initial) * on - level * off


def sideways_oracle(model, x, t):
    """A point spill in 2-D, or a constant source behind a first-type inlet."""
    R = model.retardation
    v, D, D_y = model.velocity / R, model.dispersion / R, model.transverse_dispersion / R
    if isinstance(model, Spill):
        mass = model.mass / (model.porosity * model.thickness * R)
        return (
            mass * mp.npdf(x, v * t, mp.sqrt(2 * D * t)) * mp.npdf(model.y, 0, mp.sqrt(2 * D_y * t))
        )
    sides = [
        (model.y, model.source_width, D_y),
        (model.z, model.source_height, model.vertical_dispersion / R),
    ]

    def arriving(age):
        c = x / age * mp.npdf(x, v * age, mp.sqrt(2 * D * age)) * mp.exp(-model.decay * age)
        for at, size, dispersion in sides[: model.dimensions - 1]:
            spread = mp.sqrt(2 * dispersion * age)
            c *= mp.ncdf(size / 2, at, spread) - mp.ncdf(-size / 2, at, spread)
        return c

    return model.source.level * mp.quad(arriving, mp.linspace(0, min(t, 20 * x / v), 41))


@cache
def freundlich_oracle(model):
    """By SciPy's own integrator, on even cells, behind a third-type inlet and up to 250 days."""
    v, D, level, stop = model.velocity, model.dispersion, model.source.level, model.source.duration
    h, levels = 0.02, level * np.linspace(0, 1.1, 4000) ** 4
    totals = (
        levels + model.bulk_density / model.porosity * model.coefficient * levels**model.exponent
    )

    def rate(t, u):
        c = np.interp(u, totals, levels)
        inner = v * (c[1:] + c[:-1]) / 2 - D * np.diff(c) / h
        return -np.diff([v * level * (t < (stop or np.inf)), *inner, v * c[-1]]) / h

    options = {"lband": 1, "uband": 1, "rtol": 1e-5, "atol": 1e-6, "dense_output": True}
    u = solve_ivp(rate, (0, 250), np.zeros(400), "LSODA", **options).sol
    return lambda x, t: np.interp(x, h * (np.arange(400) + 0.5), np.interp(u(t), totals, levels))


def oracle(model, x, t, kind, species):
    """The concentration from the model's parameters alone, for a clean column."""
    if not model.is_linear():
        return freundlich_oracle(model)(x, t)
    if model.directions():
        return sideways_oracle(model, x, t)
    if isinstance(model, Layered):
        is_flux = kind == "flux"
        return inverted(model, x, t, "flux" if is_flux else "c") / (
            model.darcy_flux if is_flux else 1
        )
    if model.is_costly():
        return memory_oracle(model, x, t, kind, species)
    v, D, R = model.velocity, model.dispersion, model.retardation
    if isinstance(model, Model0):
        mass = model.mass / (model.area * model.porosity * R)
        return mass * mp.npdf(x, v * t / R, mp.sqrt(2 * D * t / R))
    source, digits = getattr(model, "source", model), 50 + int(v * x / D / 4)
    column = {"v": v, "D": D, "R": R, "kind": kind}
    column["decay"], column["length"] = getattr(model, "decay", 0), getattr(model, "length", None)
    column["inlet"] = getattr(
        model, "inlet", "third" if type(model).__name__ > "Model2" else "first"
    )
    if isinstance(source, Sinusoid):
        w = 2 * mp.pi / source.period
        transform = lambda s: source.mean / s + source.amplitude * w / (s * s + w * w)  # noqa: E731
        return invert(transform, x, t, 100 + digits, **column)
    level, rate = getattr(source, "level", None) or model.c0, getattr(model, "source_decay", 0)
    stop = getattr(source, "duration", None) or t
    on, off = (
        invert(lambda s: level / (s + rate), x, age, digits, **column) for age in (t, t - stop)
    )
    return on - mp.exp(-rate * stop) * off


def retardation(model):
    if model.is_linear():
        return model.retardation
    level = model.source.level
    return 1 + model.bulk_density / model.porosity * model.coefficient * level ** (
        model.exponent - 1
    )


def given(what, model, x, t, kind, limit, species):
    """What the page gives for a word, once the oracle has confirmed it."""

    # A barrier leaves so little that the inversion's 1e-9 of the source shows.
    least = 1e-9 * model.source.level if isinstance(model, Layered) else 0

    def confirm(x, t, c):
        assert oracle(model, x, min(t, 1e5), kind, species) == pytest.approx(
            c, rel=1e-7, abs=model.resolution() or least or 1e-12
        )

    if what == "c":
        confirm(x, t, c := Profile(model, t, kind, species)(x))
        return c
    if what in ("peak", "peak_time"):
        confirm(x, *(peak := model.peak(x, kind)))
        return peak.concentration if what == "peak" else peak.time
    if what in ("first_above", "last_above"):
        (period,) = model.exceedance(x, limit, kind, species=species)
        confirm(x, time := period[0 if what == "first_above" else 1], limit)
        return time
    if what == "reach":
        confirm(reach := model.plume(t, limit, kind)[-1][1], t, limit)
        return reach
    if isinstance(model, Layered) and what == "travel_time":
        bottoms = np.minimum(np.cumsum([one.thickness or np.inf for one in model.layers]), x)
        capacities = [one.porosity * one.retardation for one in model.layers]
        return np.diff(bottoms, prepend=0) @ capacities / model.darcy_flux
    v = model.velocity
    known = {"peclet": v * x / model.dispersion, "travel_time": retardation(model) * x / v}
    return known[what] if what in known else getattr(model, what)


# The answers of problem-clean-up are formulas, which test_forecasts.py checks.
@pytest.mark.parametrize("number", [0, 1, 2])
@pytest.mark.parametrize("name", [name for name in PROBLEMS if name != "problem-clean-up"])
def test_the_answers_of_a_problem(name, number):
    problem = on_page(pages()[name], number)
    for index, question in enumerate(problem.questions):
        word, case, limit, _ = ask(problem.scene, problem.numbers[question.answer].braces.formula)
        value = given(word, case.settings.model, case.x, case.t, case.kind, limit, case.species)
        assert problem.part(index).answer == pytest.approx(value), word


@pytest.mark.parametrize("name", LESSONS)
def test_the_numbers_in_a_lesson(name):
    text = pages()[name].text
    scene = read_link(link_keys(re.search(r"\]\((\?[^)]*)\)", text)[1]))
    assert (scene.notes, all(scene.units), bool(pages()[name].plot)) == ([], True, True)
    for stated, what, options in STATED.findall(text):
        options = {key: float(value) for key, value in re.findall(r"(\w+)=(\S+)", options)}
        case = scene.pins[options["pin"]].beside(scene.live) if "pin" in options else scene.live
        x, t = options.get("x", case.x), options.get("t", case.t)
        value = given(what, case.settings.model, x, t, case.kind, scene.limit, case.species)
        if what in ("c", "peak", "peak_time", "first_above", "last_above", "reach"):
            # Trailing zeros of a whole number only hold places.
            digits = Decimal(stated).normalize() if "." not in stated else Decimal(stated)
            last = 10.0 ** min(digits.as_tuple().exponent, 1)
            assert value == pytest.approx(float(stated), abs=last / 2), (stated, options)
        else:
            assert value == pytest.approx(float(stated))


def test_a_liner_in_still_water_passes_four_fifths_as_much():
    text = pages()["lesson-liner"].text
    keys = link_keys(re.search(r"\]\((\?[^)]*)\)", text)[1])
    cases = (read_link(keys | change).live for change in ({}, {"darcy_flux": "0"}))
    flowing, still = (oracle(one.settings.model, one.x, one.t, one.kind, 0) for one in cases)
    assert "more than four fifths" in text
    assert 0.8 < still / flowing < 0.85


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_one_right_prediction_and_hides_its_explanation(name):
    assert pages()[name].text.count("- [x]") == 1
    assert 'id="explanation" hidden' in page_html(name)


def predictions(name):
    """Each option as the Markdown has it: whether it is right, its words, and its feedback."""
    (items,) = re.findall(r"(?ms)^- \[[ x]\] .*?(?=\n\n)", pages()[name].text)
    found = []
    for item in re.split(r"(?m)^(?=- )", items)[1:]:
        words, *feedback = item[len("- [x] ") :].split("\n  > ")
        found.append((item.startswith("- [x]"), words.strip(), " ".join(feedback).strip()))
    return found


@pytest.mark.parametrize("name", LESSONS)
def test_each_wrong_option_has_its_own_feedback(name):
    options = predictions(name)
    assert len({feedback for _, _, feedback in options}) == len(options) >= 3
    for right, words, feedback in options:
        assert len(re.findall(r"[.?](?:\s|$)", feedback)) in ((0,) if right else (1, 2)), words
        assert "{{" not in feedback
        # The browser shuffles the options.
        assert not re.search(r"\b(option|answer|of the above)", f"{words} {feedback}")


def test_the_position_of_an_option_does_not_give_it_away():
    places = [[right for right, _, _ in predictions(name)].index(True) for name in LESSONS]
    counts = [places.count(place) for place in range(3)]
    assert max(counts) - min(counts) <= 2, counts


@pytest.mark.parametrize("extreme", [max, min])
def test_the_length_of_an_option_does_not_give_it_away(extreme):
    """A student who always takes the longest, or the shortest, does about as well as by chance."""
    score = 0
    for options in map(predictions, LESSONS):
        length = extreme(len(words) for _, words, _ in options)
        score += np.mean([right for right, words, _ in options if len(words) == length])
    assert 0.2 < score / len(LESSONS) < 0.37


def test_the_rebound_in_the_pumping_lesson():
    """Still water and the immobile phase share their solvent in proportion to their capacities."""
    page = pages()["lesson-pumping"]

    def after(years, **changes):
        model = read_link(link_keys(page.first_scene) | changes).live.settings.model
        water, immobile = (memory_oracle(model, 50, years, "resident", phase) for phase in (0, 1))
        return immobile, 0.6 * water + 0.4 * immobile

    text = " ".join(page.text.split())
    halving, held, rebound, needed, faster = (
        float(re.search(pattern, text)[1])
        for pattern in (
            r"clean water in (\S+) years",
            r"still has (\S+) µg",
            r"\*rebounds\* to (\S+) µg",
            r"You have to pump for about (\S+) years",
            r"still have to pump for about (\S+) years",
        )
    )
    assert halving == pytest.approx(np.log(2) * 0.4 * 2 / 0.2, abs=0.05)
    assert after(13.1) == pytest.approx((held, rebound), abs=0.5)
    assert after(needed - 0.5)[1] > 5 > after(needed + 0.5)[1]
    assert after(faster - 0.5, velocity="200")[1] > 5 > after(faster + 0.5, velocity="200")[1]


@pytest.mark.parametrize("peclet", [1, 30, 620, 630, 5000])
@pytest.mark.parametrize("pore_volumes", [0.9, 1, 1.1])
def test_the_spreadsheet_formulas_give_ogata_and_banks(peclet, pore_volumes):
    behind, ahead = ((1 + s * pore_volumes) / np.sqrt(4 * pore_volumes / peclet) for s in (-1, 1))
    sheet = {"A1": behind, "B1": ahead, "EXP": math.exp, "ERFC": math.erfc, "SQRT": math.sqrt}
    for cell, formula in re.findall(r"In (\w+): `=(.*)`", pages()["model1"].text):
        python = re.sub(r"^IF\((.*), (.*), (.*)\)$", r"\2 if \1 else \3", formula)
        sheet[cell] = eval(python.replace("^", "**").replace("PI()", str(math.pi)), sheet)
    assert sheet["C1"] == pytest.approx(mp.exp(ahead**2) * mp.erfc(ahead), rel=5e-6)
    exact = (mp.erfc(behind) + mp.exp(peclet) * mp.erfc(ahead)) / 2
    assert sheet["D1"] == pytest.approx(exact, rel=5e-6)


def test_the_course_has_every_lesson_and_problem_once():
    names = [name for part in built_in().sections if not part.is_group for name in part.pages]
    assert sorted(names) == sorted(["equation", *LESSONS, *PROBLEMS])
    # Other pages call it Lesson 1.
    assert next(name for name in names if name in LESSONS) == "lesson-advection"


def test_the_periodic_lessons_rough_formula_agrees_with_its_plot():
    text = pages()["lesson-periodic"].text
    factors = re.search(r"factor is (\S+) for the slow cycle and (\S+) for", text).groups()
    crests = [float(stated) for stated, _, _ in STATED.findall(text)]
    for period, factor, crest in zip((120, 30), map(float, factors), crests, strict=True):
        assert mp.exp(-0.25 * (2 * mp.pi / period) ** 2 * 200) == pytest.approx(factor, abs=0.005)
        assert crest == pytest.approx(100 + 100 * factor)


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("763", None),
        ("770,5", None),
        ("2.09 y", None),
        ("790", "a little too high"),
        ("76", "is too low"),
        ("763 m", "wrong dimension"),
        ("soon", "not a number"),
    ],
)
def test_a_typed_answer_is_checked(typed, verdict):
    errors = Student(page="problem-tank").do("CheckAnswer", key="0", text=typed)["errors"]
    assert verdict in errors["CheckAnswer.0"] if verdict else not errors


def test_no_answer_shows_before_the_worked_solution():
    for name in PROBLEMS:
        task = page_html(name).partition("<details>")[0]
        assert task.count("<form") == pages()[name].text.count("- [?]") > 1
        assert not re.search(r"<strong>[\d.]+</strong>", task)
