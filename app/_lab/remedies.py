"""Trying one of the possible causes of a misfit. The others stay as cautions."""

from contextlib import suppress
from dataclasses import replace

import msgspec

from app._lab.fitting import FitPanel, Fitting
from app._lab.lab import Lab, form_of
from app._lab.nonequilibrium import as_nonequilibrium
from app._lab.obstacles import obstacle
from app._parameters.controls import known_controls
from app._parameters.relations import NONEQUILIBRIUM
from app._parameters.settings import Settings
from app._scene.fit import Outcome, Remedy
from app._scene.pins import Pin

_BUTTONS = {
    "background": "Fit the background too",
    "inlet_concentration": "Fit that concentration too",
    "time_zero": "Fit time zero too",
    "nonequilibrium": "Fit non-equilibrium, and compare",
    "duration": "Fit the length of the pulse too",
    **{role: f"Fit the {role} too" for role in ("velocity", "dispersion", "retardation")},
}


def remedies_of(outcome: Outcome) -> list[Remedy]:
    """A tail that explains only part of the misfit is still worth a try."""
    return outcome.remedies or [Remedy("nonequilibrium", [*NONEQUILIBRIUM])] * outcome.leaves_tail


def button(lab: Lab, remedy: Remedy) -> str:
    """What its button says, if the page can apply it."""
    if remedy.points:
        return f"Leave {'those points' if remedy.points[1:] else 'that point'} out, and fit again"
    if remedy.name == "nonequilibrium":
        can_apply = bool(_richer_model(lab))
    elif _lacks_pulse(lab, remedy):
        can_apply = lab.experiment.inflow == "step"
    else:
        can_apply = bool(remedy.free)
    return _BUTTONS.get(remedy.name, "") if can_apply else ""


class ApplyRemedy(Fitting):
    """The remedy with this `index`, of the fit to that curve or to all of them."""

    outcome: int = 0
    index: int = 0

    def apply(self, panel: FitPanel) -> None:
        lab, fit = panel.lab, panel.lab.scene.current_fit()
        outcome = dict(enumerate(fit.outcomes if fit else [])).get(self.outcome)
        offered = remedies_of(outcome) if outcome else []
        if not ((remedy := dict(enumerate(offered)).get(self.index)) and button(lab, remedy)):
            raise ValueError("There is no cause to apply to this scene. Fit it first.")
        if why := obstacle(lab):
            raise ValueError(why)
        before, rivals = lab.moment(), lab.run.rivals | {one.name: one.caution for one in offered}
        _apply(lab, remedy)
        lab.amend(rivals={name: text for name, text in rivals.items() if name != remedy.name})
        panel.start(before)


def _apply(lab: Lab, remedy: Remedy) -> None:
    scene, free, controls = lab.scene, lab.run.free, known_controls()
    if remedy.points:
        points = lab.run.points
        for point in remedy.points:
            points = points.without(*point)
        lab.change_points(points)
        return
    roles = [controls[name].role if name in controls else name for name in remedy.free]
    if remedy.name == "nonequilibrium" and (richer := _richer_model(lab)):
        # The equilibrium curve stays as a pin, and the answers about the experiment stay too.
        with suppress(ValueError):
            Pin().apply(scene)
        scene.described = form_of(richer) if lab.is_described else scene.described
        scene.take(replace(scene.live, settings=richer), refit=False)
    elif remedy.name == "duration" and lab.experiment.inflow == "step":
        lab.describe(msgspec.structs.replace(lab.experiment, inflow="pulse"))
    elif remedy.name == "retardation" and lab.experiment.inflow and not lab.experiment.sorbs:
        solute = "both" if lab.experiment.decays else "sorbs"
        lab.amend(experiment=msgspec.structs.replace(lab.run.experiment, solute=solute))
    # A fitted background comes off the readings of the inflow too, which mends those.
    mended = lab.readings() if "background" in roles else {}
    lab.amend(free=tuple(dict.fromkeys([*free, *(role for role in roles if role not in mended)])))


def _lacks_pulse(lab: Lab, remedy: Remedy) -> bool:
    return remedy.name == "duration" and "duration" not in lab.scene.settings.controls


def _richer_model(lab: Lab) -> Settings | None:
    settings = lab.scene.settings
    return None if settings.has_immobile_phase else as_nonequilibrium(settings, lab.run.free)
