"""The verdict says what the wells cannot determine."""

import numpy as np
import pytest

from benchmarks.wells import C0, FREE, benzene, plume
from solvers import Spill, fit
from tests.solvers.fitting.experiments import columns, grades
from tests.solvers.fitting.sites import sampled

DISPERSIVITIES = {
    "dispersion": lambda model: 8 * model.velocity,
    "transverse_dispersion": lambda model: 0.8 * model.velocity,
}
STEADY = [9000, 10_000, 11_000]


def changed(well, factor):
    site = benzene()
    site["c"][np.array(site["wells"]) == well] *= factor
    return site


@pytest.mark.parametrize(
    ("more", "grade", "lost"),
    [
        ([], "caution", []),
        (["transverse_dispersion"], "serious", ["mass", "transverse_dispersion"]),
    ],
)
def test_one_well_cannot_tell_strength_from_dilution(more, grade, lost):
    t, c, _ = columns("w2_slug_at_two_wells.csv")
    result = fit(
        Spill(porosity=0.3), 20, t, c, ["mass", "velocity", "dispersion", *more], wells="A"
    )
    assert grades(result, "only in A. One well cannot tell the source's strength") == [grade]
    assert result.undetermined == lost
    assert result.values["velocity"] == pytest.approx(0.4, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_a_steady_plume_gives_only_a_ratio(seed):
    site = sampled(seed, times=STEADY)
    result = fit(plume(velocity=1), free=["velocity", "decay"], linked=DISPERSIVITIES, **site)
    assert grades(result, "only the ratio λR/v") == ["serious"]
    assert result.undetermined == ["velocity", "decay"]


def test_with_the_velocity_held_a_steady_plume_is_only_a_note():
    result = fit(plume(), free=["decay"], **sampled(times=STEADY))
    assert grades(result, "only the ratio λR/v") == ["note"]
    assert (result.verdict.grade, result.undetermined) == ("good", [])


def test_wells_on_the_axis_say_little_about_transverse_dispersion():
    site = sampled(places=[(15, 0), (40, 0), (80, 1), (130, -2)])
    assert grades(fit(plume(), free=FREE, **site), "little about transverse dispersion")
    assert not grades(fit(plume(), free=["decay"], **site), "axis")


@pytest.mark.parametrize(("detects", "grade"), [(1, "serious"), (3, "serious"), (6, "caution")])
def test_too_few_detects(detects, grade):
    result = fit(plume(), free=FREE, **sampled(limit=np.sort(sampled()["c"])[-detects] * 0.999))
    assert grades(result, f"Only {detects} result") == [grade]
    assert grade == "caution" or result.undetermined == FREE


@pytest.mark.parametrize(("factor", "side"), [(5, "higher"), (0.2, "lower")])
def test_a_well_that_the_model_misses_is_named(factor, side):
    site = changed("MW-4", factor)
    (text,) = (one for one in fit(plume(), free=FREE, **site).warnings if "misses by" in one)
    assert f"times {side} than the model in MW-4" in text
    unnamed = fit(plume(), free=FREE, units={"L": "m"}, **site | {"wells": None})
    assert grades(unnamed, f"{side} than the model in the well at x = 80 m, y = 0 m")


def test_a_clean_well_inside_the_plume_is_named():
    site = changed("MW-6", 0.1)
    site["non_detect"] |= np.array(site["wells"]) == "MW-6"
    assert grades(fit(plume(), free=FREE, **site), "lower than the model in MW-6")


def test_a_missed_well_is_named_with_equal_weights_too():
    t, near, far = columns("w2_slug_at_two_wells.csv")
    truth = Spill(velocity=0.4, dispersion=0.6, transverse_dispersion=0.06, porosity=0.3)
    places = {"y": [[0], [3]], "wells": [[1], [2]]}
    result = fit(truth, [[20], [35]], t, [near, far + 1.5], ["mass"], **places)
    assert grades(result, "higher than the model in well 2") == ["caution"]


def test_a_result_above_the_source():
    result = fit(plume(), free=FREE, units={"M/L³": "µg/L"}, **changed("MW-1", 4))
    words = "42000 µg/L in MW-1 is above the source's concentration, 10000 µg/L"
    assert grades(result, words) == ["serious"]
    in_mg = fit(plume(level=C0 / 1000), free=FREE, **benzene())
    assert "the same unit" in in_mg.doubts[0].text


@pytest.mark.parametrize(
    ("scatter", "expected"), [(0.3, []), (1.1, ["caution"]), (2.5, ["serious"])]
)
def test_large_scatter(scatter, expected):
    result = fit(plume(), free=["decay"], **sampled(scatter=scatter))
    assert grades(result, "so large a scatter") == expected


def test_solute_before_the_source_started():
    site = benzene()
    site["t"][0] = -30
    result = fit(plume(), free=FREE, **site)
    assert grades(result, "next to no solute for the result at t = -30 in MW-1") == ["serious"]


def test_values_that_are_idle_or_tangled():
    result = fit(plume(), free=["decay", "vertical_dispersion"], **benzene())
    assert grades(result, "cannot determine vertical dispersion") == ["serious"]
    assert result.undetermined == ["vertical_dispersion"]
    result = fit(plume(), free=["velocity", "retardation"], linked=DISPERSIVITIES, **benzene())
    assert grades(result, "velocity and retardation separately") == ["serious"]
    assert result.undetermined == ["velocity", "retardation"]
