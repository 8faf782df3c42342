"""A subclass inherits no answer that rests on physics which it has changed."""

from functools import partial

import numpy as np
import pytest

import solvers
from solvers import Column, Constant, Freundlich, Front, IsothermModel, Model, Model1, Model4, Plume
from tests.solvers.exported import SOLVING
from tests.solvers.producing import Producing
from tests.textbook import ogata_banks


class Root(IsothermModel):
    factor = 0.4

    def isotherm(self, c):
        return self.factor * np.sqrt(c)


class Rooted(Freundlich):
    def isotherm(self, c):
        return 0.4 * np.sqrt(c)


class Diluted(Model):
    """Only the three methods, with the arguments that they were released with."""

    def concentration(self, x, t, kind="resident"):
        return solvers.Model2(c0=0.5).concentration(x, t, kind)

    def history(self, until=0):
        return Constant(0.5, 5).history()

    def fronts(self):
        return [Front(1, 0.1)]


@pytest.mark.parametrize("make", [Root, lambda **values: Rooted(exponent=1, **values)])
def test_an_isotherm_is_curved_unless_it_says_otherwise(make):
    c = make(source=Constant(1, 1)).concentration(1, [2, 4])
    same = Freundlich(coefficient=0.4, exponent=0.5, source=Constant(1, 1))
    assert c == pytest.approx(same.concentration(1, [2, 4]), abs=2e-3)
    assert c[0] < 0.01


def test_two_isotherms_of_one_class_do_not_share_a_solution():
    weak, strong = Root(), Root()
    strong.factor = 4
    assert weak.concentration(1, 4) > 0.5 > 0.01 > strong.concentration(1, 4)


def test_an_isotherm_of_ones_own_can_be_fitted():
    t = np.linspace(1, 8, 20)
    c = Freundlich(coefficient=0.4, exponent=0.5, velocity=0.8).concentration(1, t)
    assert solvers.fit(Root(), 1, t, c, ["velocity"]).values["velocity"] == pytest.approx(0.8, 0.01)


@pytest.mark.parametrize("model", [Producing(inlet="third", decay=0.1), Diluted()])
def test_an_unknown_problem_is_never_that_of_another_model(model):
    assert model.problem().unknown
    assert model.problem() == type(model).from_problem(model.problem()).problem()
    for cls in SOLVING:
        with pytest.raises(ValueError, match="unstated physics"):
            cls.from_problem(model.problem())
    with pytest.raises(ValueError, match="unstated physics"):
        type(model).from_problem(Model4().problem())


@pytest.mark.parametrize("model", [Producing(source=Constant(0), decay=0.1), Diluted()])
@pytest.mark.parametrize(
    ("method", "arguments"),
    [("steady_state", [1]), ("mass_balance", [2]), ("mass_passed", [1, 2]), ("arrival", [1])],
)
def test_what_a_model_has_not_provided_for_is_refused(model, method, arguments):
    with pytest.raises(ValueError, match=f"{type(model).__name__} does not give its"):
        getattr(model, method)(*arguments)


def test_what_follows_from_its_curves_holds_its_production():
    # Far from the inlet, c = (γ/(λR))(1 − e^(−λt)).
    model = Producing(source=Constant(0), production=0.3, decay=0.1, velocity=2)
    assert model.mass_flux(90, 5) == pytest.approx(2 * 3 * (1 - np.exp(-0.5)))
    assert model.peak(900).concentration == pytest.approx(3)
    assert model.exceedance(900, 1.5)[0][0] == pytest.approx(10 * np.log(2))


def test_a_model_with_three_methods_keeps_what_it_was_promised():
    model, same = Diluted(), solvers.Model2(c0=0.5)
    assert model.concentration(1, 2, species=0) == same.concentration(1, 2)
    assert model.peak(9) == pytest.approx(same.peak(9), rel=1e-5)
    assert model.furthest_reach(0.1) == pytest.approx(same.furthest_reach(0.1))
    assert model.mass_flux(1, 2) == pytest.approx(same.mass_flux(1, 2))
    with pytest.raises(ValueError, match="species must be an index from 0 to 0"):
        model.concentration(1, 2, species=1)


@pytest.mark.parametrize("parent", [Model1, Column, Plume])
def test_a_subclass_that_only_passes_c_on_keeps_its_parents_answers(parent):
    class Counted(parent):
        calls = 0

        def concentration(self, *arguments, **named):
            self.calls += 1
            return super().concentration(*arguments, **named)

    assert Counted().steady_state(1) == parent().steady_state(1)
    assert Counted().mass_balance(2) == parent().mass_balance(2)


@pytest.mark.parametrize("parent", [Model1, Column, Plume])
@pytest.mark.parametrize(
    "change",
    [
        lambda c, x, t: 2 * c(x, t),
        lambda c, x, t: np.where(np.asarray(x) > 5e3, 0, c(x, t)),
        lambda c, x, t: c(np.minimum(x, 5e3), t),
        lambda c, x, t: c(x, t) if np.max(t) < 1e9 else 0,
        lambda c, x, t: c(t, x),
    ],
)
def test_a_change_counts_however_far_away_it_acts(parent, change):
    class Changed(parent):
        def concentration(self, x, t, kind="resident"):
            return change(partial(super().concentration, kind=kind), x, t)

    with pytest.raises(ValueError, match="does not give its steady state"):
        Changed().steady_state(1)


def test_a_plain_attribute_is_part_of_the_problem_and_survives_a_fit():
    class Scaled(Model1):
        factor = 1

        def concentration(self, x, t, kind="resident"):
            return self.factor * super().concentration(x, t, kind)

    model, t = Scaled(), np.linspace(0.2, 3, 20)
    model.factor = 3
    assert model.problem() != Scaled().problem()
    assert Scaled.from_problem(model.problem()).factor == 3
    result = solvers.fit(model, 1, t, 3 * ogata_banks(1, t, 0.8, 0.1, 1), ["velocity"])
    assert (result.values["velocity"], result.model.factor) == (pytest.approx(0.8), 3)


@pytest.mark.parametrize("shape", [lambda c: 0.1 + c, lambda c: np.sin(9 * c), lambda c: -c])
def test_an_isotherm_that_a_grid_cannot_invert_is_refused(shape):
    odd = type("Odd", (IsothermModel,), {"isotherm": lambda _, c: shape(np.asarray(c))})
    with pytest.raises(ValueError, match="0 at c = 0, and to rise"):
        odd().concentration(1, 2)


def test_a_subclass_that_changes_no_physics_states_its_parents_problem():
    class Named(Column):
        site = solvers.Quantity(1, label="Site", symbol="s", endless="none")

    assert Named(decay=2).problem() == Column(decay=2).problem()
    assert Named.param["site"].endless == Named.param["site"].none_means == "none"


@pytest.mark.parametrize("parent", SOLVING)
def test_a_parameter_that_a_subclass_adds_does_not_act_in_its_parent(parent):
    names = {"decay", "retardation", "ci", "initial"} - {*parent.param}
    added = type("Added", (parent,), {n: solvers.Quantity(2.0, symbol="a") for n in names})
    assert added().concentration(1, 1) == pytest.approx(parent().concentration(1, 1), abs=1e-3)
    assert added().initial_concentration() == 0
