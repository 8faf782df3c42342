import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from app._curves.cuts import Breakthrough, Profile
from app._curves.tracing import Frame, trace
from app._parameters.controls import offered
from app._scene.axes import PLOTS
from app._scene.link import read_link
from solvers import Column, Model0, Model1, Model2, Sinusoid, Table
from tests.solvers.physics import decades
from tests.sweeps import models
from tests.textbook import ogata_banks


@pytest.mark.parametrize("duration", [1e-4, 3e-3, 0.3])
def test_a_pulse_at_a_peclet_number_of_a_million_is_smooth_and_at_full_height(duration):
    def exact(x, t):
        return ogata_banks(x, t, D=1e-6) - ogata_banks(x, t - duration, D=1e-6)

    model, frame = Model2(dispersion=1e-6, duration=duration), Frame((0, 7.3), (0, 1.2))
    edge = np.linspace(-0.008, 0.008, 161)
    edges = np.concatenate([edge, edge + duration])
    for cut, fine, truth in [
        (Profile(model, 1), 1 - edges, exact(1 - edges, 1)),
        (Breakthrough(model, 1), 1 + edges, exact(1, 1 + edges)),
    ]:
        at, c, _ = trace(cut, frame, 0)
        assert at.size < 600
        assert np.interp(fine, at, c) == pytest.approx(truth, abs=1e-3 * truth.max())


def test_a_spill_at_a_peclet_number_of_a_million_reaches_its_peak():
    model = Model0(dispersion=1e-6, porosity=1, velocity=-1)
    c = trace(Profile(model, 1), Frame((-9, 9), (0, 400)), 0).c
    assert c.max() == pytest.approx(1 / np.sqrt(4e-6 * np.pi), rel=1e-3)


@pytest.mark.parametrize(
    ("frame", "warning"),
    [
        (Frame((0, 10), (0, 1.2)), ""),
        (Frame((0, 2), (0, 1.2)), ""),
        (Frame((8, 10), (0, 1.2)), "to the left"),
        (Frame((0, 10), (0, 0.5)), "at the top"),
        (Frame((0, 10), (2, 3)), "at the bottom"),
        (Frame((0, 10), (0, 1000)), "too low to see"),
        (Frame((0, 10), (1e-6, 10), log=True), ""),
    ],
)
def test_a_curve_that_has_left_says_where_to(frame, warning):
    said = trace(Profile(Model1(), 5), frame, 1).warning
    assert warning in said
    assert bool(said) == bool(warning)


def test_a_pulse_has_left_only_when_next_to_nothing_of_it_is_in_view():
    pulse = Profile(Model2(dispersion=0.01, duration=1), 5)
    assert trace(pulse, Frame((0, 4), (0, 1.2)), 1).warning == ""
    assert "to the right" in trace(pulse, Frame((0, 3), (0, 1.2)), 1).warning


@pytest.mark.parametrize("model", models(offered()))
@given(
    st.fixed_dictionaries({
        "velocity": decades(1e-3, 1e3) | st.sampled_from([0, -1]),
        "dispersion": decades(1e-7, 1e3),
        "decay": decades(1e-4, 10),
        "source_decay": decades(1e-4, 100),
        "duration": decades(1e-3, 100),
        "ci": st.sampled_from([0, 0.4, 1, 2]),
        "x": decades(1e-2, 100) | st.just(0),
        "t": decades(1e-2, 100) | st.just(0),
        "source": st.sampled_from(["Constant", "Exponential", "Impulse", "Table"]),
        "inlet": st.sampled_from(["first", "third"]),
        "length": decades(1e-2, 100) | st.just("inf"),
        "log": st.sampled_from("01"),
    })
)  # fmt: skip
@settings(max_examples=40, phases=[Phase.generate])
def test_a_fitted_view_holds_the_curve_and_the_marker(model, keys):
    if offered()[model]().is_costly():
        # Beyond this Péclet number an inversion or a grid only promises to warn.
        highest = min(1e4, offered()[model].highest_peclet / 10)
        is_refused = keys["velocity"] <= 0 and keys["inlet"] == "third"
        speed = 1 if is_refused else abs(keys["velocity"])
        reach = max(keys["x"], speed * keys["t"])
        keys["dispersion"] = max(keys["dispersion"], speed * reach / highest)
    scene = read_link({"model": model} | {key: str(value) for key, value in keys.items()})
    while scene.unfitted:
        task, adopt = scene.next_fit(scene.unfitted)
        adopt(task())
    for plot in PLOTS:
        frame, marker = scene.frame(plot), scene.marker(plot)
        _, c, warning = trace(scene.cut(plot), frame, marker)
        assert frame.span[0] <= marker <= frame.span[1]
        assert np.isfinite(c).all()
        unbounded = scene.settings.model.history().impulse and scene.x == 0
        # Another species may set the scale.
        dwarfed = "too low" in warning and scene.live.siblings()
        assert dwarfed or "view" not in warning or unbounded or np.abs(c).max() < 1e-280


def test_a_quick_oscillation_is_followed_or_owned_up_to():
    column = Column(dispersion=1e-6, source=Sinusoid(1, 1, 0.1))
    t, c, warning = trace(Breakthrough(column, 0), Frame((0, 16), (0, 2.2)), 0)
    fine = np.linspace(1, 16, 5000)
    assert np.interp(fine, t, c) == pytest.approx(1 + np.sin(20 * np.pi * fine), abs=0.04)
    assert not warning
    assert "too fast" in trace(Breakthrough(column, 0), Frame((0, 2400), (0, 2.2)), 0).warning


def test_a_narrow_spike_in_a_long_table_is_drawn_at_full_height():
    levels = np.zeros(1000)
    levels[617] = 1
    column = Column(dispersion=1e-7, source=Table(np.arange(1000) / 100, levels, "step"))
    for cut in (Breakthrough(column, 1), Profile(column, 9)):
        assert trace(cut, Frame((0, 12), (0, 1.2)), 0).c.max() == pytest.approx(1, abs=1e-3)
