"""Analytical solutions for one-dimensional solute transport, right at every Péclet number."""

from solvers._model import Model
from solvers._models import Model0, Model1, Model2, Model3, Model4

__all__ = ["Model", "Model0", "Model1", "Model2", "Model3", "Model4"]
