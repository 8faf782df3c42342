"""An independent oracle for layers: all their coefficients from one dense system, in mpmath."""

import itertools

import mpmath as mp
import numpy as np


def pieces(model):
    """Each layer, cut at the depths of the initial profile, with its top, bottom and f(x)."""
    edges = [mp.mpf(0)]
    for layer in model.layers:
        edges.append(edges[-1] + (layer.thickness or mp.inf))
    cuts = sorted({*edges, *(mp.mpf(one) for one in model.initial_depths if one < edges[-1])})
    for top, bottom in itertools.pairwise(cuts):
        layer = model.layers[sum(edge <= top for edge in edges) - 1]
        f, slope = mp.mpf(layer.initial), 0
        if model.initial_depths:
            ends = float(top), float(min(bottom, top + 1))
            f, lower = map(mp.mpf, np.interp(ends, model.initial_depths, model.initial_levels))
            slope = (lower - f) / (ends[1] - ends[0])
        yield layer, top, bottom, f, slope


def transform(model, source, s, x, what):
    """Of c, or of the mass flux qc − θD ∂c/∂x. `source` is the transform of g at s."""
    q, parts = mp.mpf(model.darcy_flux), list(pieces(model))

    def row(index, place, kind):
        """The factors on the unknowns, and then the particular solution."""
        layer, top, bottom, f, slope = parts[index]
        v = q / layer.porosity
        D, u = layer.dispersivity * abs(v) + layer.diffusion, layer.retardation * (s + layer.decay)
        root, rise = mp.sqrt(v * v + 4 * D * u), layer.retardation * slope / u
        level = (layer.retardation * f + layer.production / s - v * rise) / u + rise * (place - top)
        terms, slopes = [0] * (2 * len(parts)) + [level], [0] * (2 * len(parts)) + [rise]
        for j, (r, origin) in enumerate(
            [((v - root) / (2 * D), top), ((v + root) / (2 * D), bottom)]
        ):
            if origin < mp.inf:
                terms[2 * index + j] = mp.exp(r * (place - origin))
                slopes[2 * index + j] = r * terms[2 * index + j]
        a, b = {"c": (1, 0), "slope": (0, 1), "flux": (q, -layer.porosity * D)}[kind]
        return np.array([a * term + b * own for term, own in zip(terms, slopes, strict=True)])

    rows, last = [row(0, 0, "flux" if model.inlet == "third" else "c")], len(parts) - 1
    rows[0][-1] -= source * (q if model.inlet == "third" else 1)
    for i, (_, _, bottom, *_) in enumerate(parts[:-1]):
        rows += [row(i, bottom, kind) - row(i + 1, bottom, kind) for kind in ("c", "flux")]
    if (end := parts[-1][2]) < mp.inf:
        rows.append(row(last, end, "c" if model.outlet == "zero_concentration" else "slope"))
    else:
        rows.append(np.array([0] * (2 * last + 1) + [1, 0]))
    unknowns = mp.lu_solve(mp.matrix([list(r[:-1]) for r in rows]), [-r[-1] for r in rows])
    wanted = row(sum(part[1] <= x for part in parts) - 1, mp.mpf(x), what)
    return mp.fdot(wanted[:-1], unknowns) + wanted[-1]


def inverted(model, x, t, what="c", digits=60):
    """Under a constant source. Good to a Péclet number of about 100."""
    with mp.workdps(digits):
        level = model.source.level
        found = mp.invertlaplace(lambda s: transform(model, level / s, s, x, what), t, degree=44)
    return float(found)
