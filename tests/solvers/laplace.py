"""An independent oracle: the boundary-value problem solved in Laplace space, inverted by mpmath."""

import mpmath as mp


def transfer(s, x, *, v, D, R=1, decay=0, inlet="first", length=None, kind="resident"):
    """The transform of the response to an impulse, from c = A e^(r₁x) + B e^(r₂x)."""
    v, D, R, x = map(mp.mpf, (v, D, R, x))
    root = mp.sqrt(v * v + 4 * D * R * (s + decay))
    falling, rising = (v - root) / (2 * D), (v + root) / (2 * D)
    echo = -falling / rising * mp.exp((falling - rising) * length) if length else 0

    def field(place, flux):
        return sum(
            weight * mp.exp(r * place) * (1 - D * r / v if flux else 1)
            for weight, r in ((1, falling), (echo, rising))
        )

    return field(x, kind == "flux") / field(0, inlet == "third")


def invert(source, x, t, digits=50, **column):
    """The response to the inlet history whose transform is `source(s)`. Good to Pe of about 100."""
    if t <= 0:
        return mp.mpf(0)
    with mp.workdps(digits):
        return mp.invertlaplace(lambda s: source(s) * transfer(s, x, **column), mp.mpf(t))
