"""The eigenfunction series of the papers, as a check that shares nothing with the contour."""

import numpy as np
from scipy.optimize import brentq


def roots(f, count):
    grid = np.linspace(1e-6, (count + 1) * np.pi, 200 * count)
    changes = np.flatnonzero(np.diff(np.sign(f(grid))))
    return np.array([brentq(f, grid[i], grid[i + 1], xtol=1e-15) for i in changes])


def modes(x, *, v, D, R, L, inlet, count=200):
    """Amplitudes and rates of the response to an impulse without decay, Σ amplitude·e^(−rate·t).

    Eqs. 25–28 of Pérez Guerrero et al. (2013), with the imaginary root that vL/(2D) < −1 adds.
    """
    P, place = v * L / (2 * D), x / L
    if inlet == "first":
        beta = roots(lambda b: b * np.cos(b) + P * np.sin(b), count).astype(complex)
        if P < -1:
            beta = np.append(beta, 1j * brentq(lambda b: b / np.tanh(b) + P, 1e-6, -P, xtol=1e-15))
        shape = 2 * beta * np.sin(beta * place) / (beta**2 + P**2 + P)
    else:
        beta = roots(lambda b: 2 * P * b * np.cos(b) + (P**2 - b**2) * np.sin(b), count)
        wave = beta * np.cos(beta * place) + P * np.sin(beta * place)
        shape = 4 * P * beta * wave / ((beta**2 + P**2 + 2 * P) * (beta**2 + P**2))
    rates = (beta**2 + P**2).real * D / (R * L**2)
    return shape.real * np.exp(P * place) * rates, rates
