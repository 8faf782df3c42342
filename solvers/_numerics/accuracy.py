"""How the numerics own up to a result that they cannot vouch for."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class AccuracyWarning(UserWarning):
    """A result may be less accurate than is promised.

    >>> import warnings
    >>> warnings.simplefilter("error", AccuracyWarning)
    """


class SteepFrontWarning(AccuracyWarning):
    """A flux on a grid was asked for where it is almost vertical, as at the foot of a sharp front.

    The curve is in the right place, so a plot of it can ignore this. The single value may be off.

    >>> import warnings
    >>> warnings.simplefilter("ignore", SteepFrontWarning)
    """


class NegativeConcentrationWarning(UserWarning):
    """A negative production has removed more solute than there was.

    >>> import warnings
    >>> warnings.simplefilter("error", NegativeConcentrationWarning)
    """


@contextmanager
def by_position() -> Iterator[None]:
    """For a search that asks where a curve has some value, which steepness only makes sharper."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SteepFrontWarning)
        yield


@contextmanager
def unchecked() -> Iterator[None]:
    """For a search, which passes through values that cannot be resolved on its way."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the (Laplace inversion|grid)", AccuracyWarning)
        warnings.simplefilter("ignore", NegativeConcentrationWarning)
        yield
