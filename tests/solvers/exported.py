"""Every model that `solvers` exports, so that a new one is tested without being listed."""

import inspect

import solvers

BASES = (solvers.Model, solvers.AquiferModel, solvers.IsothermModel)
PUBLIC = [getattr(solvers, name) for name in solvers.__all__]
MODELS = [
    one for one in PUBLIC if inspect.isclass(one) and issubclass(one, BASES) and one not in BASES
]
# The others approximate the model that they are given.
SOLVING = [cls for cls in MODELS if not issubclass(cls, solvers.FirstTerm)]
