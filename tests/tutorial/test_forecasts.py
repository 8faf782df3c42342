"""What the pages on uncertainty and on sites claim, against closed forms and quadratures."""

import re

import numpy as np
import pytest
from scipy import optimize, special, stats

from app._course.problems import on_page
from app._scene.link import link_keys
from app._tutorial.pages import pages
from tests.app.lab.sites import fitted, say
from tests.app.student import Student

# The best estimates of the lesson, which are also the truth of the example site.
SITE = {"level": 10_000, "conductivity": 6, "transverse_dispersivity": 0.8, "half_life": 300}
SITE |= {"gradient": 0.005, "porosity": 0.25, "retardation": 1.6, "dispersivity": 8}
SITE |= {"source_width": 15, "x": 250}
UNSURE = ("level", "conductivity", "transverse_dispersivity")


def prose(name):
    return " ".join(pages()[name].text.split())


def numbers(name, pattern):
    return [float(text) for text in re.search(pattern, prose(name)).groups()]


def velocity(site):
    return site["conductivity"] * site["gradient"] / site["porosity"]


def steady(**changes):
    """On the strip's axis, as a cosine transform across the flow with the wavenumber k."""
    site = {key: np.asarray(value)[..., None] for key, value in (SITE | changes).items()}
    nodes, weights = special.roots_legendre(48)
    k, along = (nodes + 1) / 2, site["dispersivity"]
    loss = np.log(2) / site["half_life"] * site["retardation"] / velocity(site)
    loss = loss + site["transverse_dispersivity"] * k**2
    left = np.exp(site["x"] * (1 - np.sqrt(1 + 4 * along * loss)) / (2 * along))
    return site["level"] * np.sin(k * site["source_width"] / 2) / k * left @ weights / np.pi


def outcomes(**changes):
    """Equally likely ones, with an axis for each value that is unsure by a factor of two."""
    factors = 2 ** (stats.norm.ppf((np.arange(40) + 0.5) / 40) / stats.norm.ppf(0.95))
    grid = np.meshgrid(*(SITE[key] * factors for key in UNSURE), indexing="ij", sparse=True)
    return steady(**dict(zip(UNSURE, grid, strict=True)) | changes)


def total_indices(c):
    return {key: np.log(c).var(axis).mean() / np.log(c).var() for axis, key in enumerate(UNSURE)}


def peaks(student):
    """The 5%, 50% and 95% values that the Forecast view shows."""
    student.tab("forecast")
    (row,) = (row for row in student.view["forecast"]["rows"] if row[0] == "Peak at x")
    return [float(cell) for cell in row[1:-1]]


def test_the_lessons_scene_has_each_of_three_values_within_a_factor_of_two():
    keys = link_keys(pages()["lesson-uncertainty"].first_scene)
    for key, value in SITE.items():
        expected = [value / 2, value * 2] if key in UNSURE else [value]
        assert [float(end) for end in keys[key].split("..")] == expected
    (half_lives,) = numbers("lesson-uncertainty", r"about (\d+) half-lives")
    assert round(SITE["retardation"] * SITE["x"] / velocity(SITE) / SITE["half_life"]) == half_lives


@pytest.mark.parametrize(
    ("label", "key"), list(zip(["Source", "$K$", r"$\alpha_T$"], UNSURE, strict=True))
)
def test_the_lessons_table_of_one_change_at_a_time(label, key):
    stated = numbers("lesson-uncertainty", rf"\| {re.escape(label)} \| (\S+) \| (\S+) \|")
    assert stated == [float(f"{steady(**{key: SITE[key] * f}):.2g}") for f in (0.5, 2)]


def test_the_lessons_band_before_and_after_k_is_measured():
    under, over = numbers("lesson-uncertainty", r"from under (\S+) to over (\S+) µg")
    low, high = np.percentile(outcomes(), [5, 95])
    assert 0.8 * under < low < under
    assert over < high < 1.25 * over
    narrowed = numbers("lesson-uncertainty", r"shrinks to about (\S+) to (\S+) µg")
    assert np.percentile(outcomes(conductivity=6), [5, 95]) == pytest.approx(narrowed, abs=0.5)


def test_k_matters_most_with_decay_and_not_at_all_without():
    (percent,) = numbers("lesson-uncertainty", r"more than (\d+)% of the forecast")
    assert total_indices(outcomes())["conductivity"] > percent / 100
    stable = total_indices(outcomes(half_life=np.inf))
    assert max(stable, key=stable.get) == "level"
    assert stable["conductivity"] == pytest.approx(0, abs=1e-12)


def pulse(t, v, D, R, half_life, x, duration):
    """c/C₀ behind a third-type inlet, with decay, as van Genuchten and Alves give it."""
    rate = np.log(2) / half_life * R
    u = np.sqrt(v**2 + 4 * rate * D)

    def step(t):
        def term(w):
            return np.exp((v + w) * x / (2 * D)) * special.erfc(
                (R * x + w * t) / (2 * np.sqrt(D * R * t))
            )

        last = v**2 / (2 * rate * D) * np.exp(-rate * t / R) * term(v)
        return v / (v + u) * term(-u) + v / (v - u) * term(u) + last

    return step(t) - step(t - duration)


@pytest.mark.parametrize("number", [0, 1, 2])
def test_the_clean_up_time_and_the_allowable_sources(number):
    problem = on_page(pages()["problem-clean-up"], number)
    scene, model = problem.scene, problem.scene.settings.model
    column = {"v": model.velocity, "D": model.dispersion, "R": model.retardation}
    column |= {"x": scene.x, "duration": model.duration}
    t = model.duration + np.arange(1.0, 6000)

    def allowable(half_life):
        return scene.limit / pulse(t, half_life=half_life, **column).max()

    def excess(t):
        return model.c0 * pulse(t, half_life=300, **column) - scene.limit

    clean_up = optimize.brentq(excess, t[excess(t).argmax()], t[-1]) - model.duration
    answers = [problem.part(index).answer for index in range(3)]
    assert answers == pytest.approx([clean_up, allowable(300), allowable(450)], rel=1e-4)

    ends = numbers("problem-clean-up", r"`(\d+) to (\d+)` for the half-life")
    half_lives = np.exp(stats.norm(np.log(ends).mean(), np.log(ends[1] / ends[0]) / 3.29).ppf(
        (np.arange(100) + 0.5) / 100
    ))  # fmt: skip
    sources = np.array([allowable(half_life) for half_life in half_lives])
    assert np.all(np.diff(sources) < 0)
    chances = numbers("problem-clean-up", r"is (\d+)% with the first, and (\d+)% with the second")
    assert [np.sum(answer > sources) for answer in answers[1:]] == chances


def test_a_steady_plume_gives_only_the_decay_for_each_metre():
    assert steady(conductivity=12, half_life=150) == pytest.approx(steady())


def test_the_steps_for_the_example_site_give_what_the_page_says():
    typed = re.findall(r"\| `(.*?)` \|", prose("sites"))
    keys = ("source_width", "c0", "conductivity", "gradient", "porosity", "retardation")
    student = Student(page="sites").put_off_forecasts()
    student.do("OpenExampleSite")
    say(student, analyte="Benzene", release="Plume", start=typed[0])
    student.type(**dict(zip(keys, typed[1:], strict=True)))

    values, stated = fitted(student), {}
    for key, label in [
        ("dispersivity", r"alpha_L\$ in m"),
        ("transverse_dispersivity", r"alpha_T\$ in m"),
        ("half_life", "Half-life in d"),
    ]:
        stated[key], true = numbers("sites", rf"{label} \| (\S+) \| (\S+) \|")
        assert (float(f"{values[key]:.3g}"), SITE[key]) == (stated[key], true)
    peak, true = numbers("sites", r"peak is about (\S+) µg/L, and the truth is (\S+) µg")
    assert (round(steady(**stated)), round(steady(), 1)) == (peak, true)
    student.type(x=250, limit=5)
    student.forecast("peak")
    assert round(peaks(student)[1]) == peak

    (factor,) = numbers("sites", r"a factor of more than (\d+)")
    assert steady(**stated, conductivity=12) / steady(**stated, conductivity=3) > factor
    student.type(conductivity=3)
    assert round(steady(**fitted(student), conductivity=3)) == peak
