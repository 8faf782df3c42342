"""A column with one more term than any model of the package, written with public names alone."""

import numpy as np

from solvers import Column, Constant, Quantity


class Producing(Column):
    """R ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − λRc + γ, for a decay above 0."""

    decay = Quantity(0.1, label="Decay", symbol="λ", dimension="1/T", positive=True)
    production = Quantity(
        0.2, label="Production", symbol="γ", dimension="M/L³T", doc="Solute formed in the water."
    )

    def concentration(self, x, t, kind="resident"):
        # Less the level at which production and decay balance, c solves the plain equation.
        level = self.production / (self.decay * self.retardation)
        soil = {name: getattr(self, name) for name in Column.param if name != "name"}
        unit = Column(**soil | {"source": Constant(1), "initial": 1})
        return super().concentration(x, t, kind) + level * np.maximum(
            1 - unit.concentration(x, t, kind), 0
        )
