"""What `plot` and `sliders` draw."""

import numpy as np
import panel as pn
import pytest
from bokeh.models import ColumnDataSource, LegendItem

from solvers import Chain, Column, Curve, Model1, Model3, Plume, fit, plot, propagate, sliders
from tests.solvers.exported import MODELS
from tests.textbook import ogata_banks


def data(figure, name):
    return figure.select_one({"type": ColumnDataSource, "name": name}).data


def legend(figure):
    return sorted(item.label.value for item in figure.select({"type": LegendItem}))


def slider(layout, words):
    return next(one for one in layout.select(pn.widgets.DiscreteSlider) if words in one.label)


def plots(layout):
    return [pane.object for pane in layout.select(pn.pane.Bokeh)]


@pytest.mark.parametrize("dispersion", [1e-5, 0.1, 10])
def test_a_front_is_drawn_well_however_sharp(dispersion):
    figure = plot(Model1(dispersion=dispersion), x=2, t=3)
    x, t = data(figure, "profile"), data(figure, "breakthrough")
    between = [(at[1:] + at[:-1]) / 2 for at in (x["x"], t["t"])]
    exact = ogata_banks(between[0], 3, D=dispersion), ogata_banks(2, between[1], D=dispersion)
    for drawn, c in zip((x, t), exact, strict=True):
        assert (drawn["c"][1:] + drawn["c"][:-1]) / 2 == pytest.approx(c, abs=5e-3)
    assert (x["c"][-1] < 0.01, t["c"][-1] > 0.9) == (True, True)


@pytest.mark.parametrize("cls", MODELS)
def test_every_model_is_drawn_and_has_sliders_without_being_told_where(cls):
    assert np.ptp(data(plot(cls()), "breakthrough")["c"]) > 1e-3
    assert np.ptp(data(plots(sliders(cls()))[0], "profile")["c"]) > 1e-3


def test_a_few_values_are_curves_and_many_are_an_axis():
    model = Model1(units=("m", "d", "mg/L"))
    figure = plot(model, x=np.linspace(0, 7, 50), t=["12 h", 2, np.inf], limit="200 µg/L")
    assert (figure.x_range.end, figure.xaxis.axis_label) == (7, "Distance x [m]")
    assert legend(figure) == ["Limit", "steady state", "t = 0.5 d", "t = 2 d"]
    with pytest.raises(ValueError, match="up to 8 distances"):
        plot(model, np.linspace(0, 1, 20), np.linspace(0, 1, 20))


def test_models_and_species_are_named():
    figure = plot({"chain": Chain(), "far": Curve(Model1(), x=4)}, x=2)
    assert legend(figure) == ["chain, Daughter 1", "chain, Parent", "far, x = 4"]
    drawn = data(figure, "breakthrough 2")
    assert drawn["c"] == pytest.approx(ogata_banks(4, drawn["t"]))
    with pytest.raises(ValueError, match="different units"):
        plot({"a": Model1(units=("m", "d")), "b": Model1(units=("cm", "d"))})


def test_a_band_is_drawn_along_its_own_axis():
    t = np.linspace(0, 5, 20)
    spread = propagate(lambda c0: Model1(c0=c0).concentration(2, t), {"c0": (0.5, 2)})
    band = plot(Model1(), x=2, t=t, band=spread).select_one({"name": "band"}).data_source.data
    assert band["y2"] == pytest.approx(2 * ogata_banks(2, t), 0.01)
    with pytest.raises(ValueError, match="one answer for each point"):
        plot(Model1(), x=2, band=spread)


def test_a_fit_is_drawn_through_its_points():
    t = np.linspace(0.5, 6, 24)
    c = ogata_banks(2, t - 0.2, v=0.8) + 0.1
    figure = plot(fit(Model1(), 2, t, c, background=0.1, time_zero=0.2)).children[0]
    fitted = data(figure, "fitted")
    assert data(figure, "measured")["c"] == pytest.approx(c)
    assert np.interp(t, fitted["t"], fitted["c"]) == pytest.approx(c, abs=1e-3)


def test_wells_are_drawn_by_name_with_their_non_detects():
    x, t = np.array([[2.0], [4.0]]), np.linspace(1, 8, 8)
    c = Plume().concentration(x, t)
    wells = {"wells": [["A"], ["B"]], "non_detect": c < 0.01, "weights": "log"}
    figure = plot(fit(Plume(), x, t, np.maximum(c, 0.01), ["velocity"], **wells))
    markers = {m for one in figure.select({"name": "measured"}) for m in one.data["marker"]}
    assert (legend(figure), markers) == (["A", "B"], {"circle", "inverted_triangle"})


def test_sliders_and_the_model_follow_each_other():
    model = Model1()
    layout = sliders(model, x=2, t=3)
    profile, breakthrough = plots(layout)
    end = profile.x_range.end
    slider(layout, "Retardation").value = 2.5
    model.dispersion = 0.0437
    drawn = data(breakthrough, "breakthrough")
    assert drawn["c"] == pytest.approx(ogata_banks(2, drawn["t"], D=0.0437, R=2.5))
    assert (model.retardation, slider(layout, "Dispersion").value) == (2.5, 0.0437)
    assert profile.x_range.end == end


def test_a_slider_suits_a_value_in_any_units():
    steps = slider(sliders(Model3(velocity=2.6e-7, c0=725), x=1, t=1e6), "Velocity").values
    assert steps[0] < 2.6e-8 < 2.6e-6 < steps[-1]


def test_impossible_values_leave_no_old_curve():
    layout = sliders(Column(inlet="third"), x=2, t=3)
    slider(layout, "Velocity").value = 0
    assert len(data(plots(layout)[0], "profile")["c"]) == 0
    assert any("velocity above 0" in pane.object for pane in layout.select(pn.pane.Str))
