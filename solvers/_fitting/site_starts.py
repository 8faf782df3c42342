"""Starting values for the wells of a site, where the front may have passed long ago."""

from solvers._fitting.starts import Search


class SiteSearch(Search):
    """Tries plumes that have reached a well, with the dispersivities that aquifers have."""

    def _transport(self) -> dict[str, float]:
        guess = super()._transport()
        if self.sample.x.min() >= 0:
            # At one well, a huge spill that flows away gives the same curve as one that comes by.
            guess["velocity"] = abs(guess["velocity"])
        if self.random.random() < 0.3:
            # A tracer test between wells does show its front.
            return guess
        free, front = self._free(), self.problem.model.fronts()[0]
        if "velocity" in free:
            guess["velocity"] *= self._decades(0, 1)
        velocity = guess["velocity"] if "velocity" in free else front.velocity
        if speed := abs(velocity):
            guess["dispersion"] = speed * self.reach * self._decades(-3, -0.3)
            # Decay that thins the plume by a factor between 1.03 and e³⁰ on its way to the wells.
            guess["decay"] = speed / guess["retardation"] / self.reach * self._decades(-1.5, 1.5)
        return guess
