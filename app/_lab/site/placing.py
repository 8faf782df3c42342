"""Where and when a site's samples lie in its model, and which of them that model can describe."""

import math

import numpy as np

from app._curves.wells import Wellfield
from app._lab.site.state import Site
from app._words import listed, quoted
from solvers import Model, Wells

OF_MAP = {"east": "the source’s easting", "north": "the source’s northing"}
OF_MAP["bearing"] = "the bearing of the flow"
_MOST_NAMED = 6


def some(names: list[str]) -> str:
    """Wells within a sentence."""
    more = [f"{len(names) - _MOST_NAMED} more"] if names[_MOST_NAMED:] else []
    return listed([*map(quoted, names[:_MOST_NAMED]), *more])


def unplaced(site: Site, axes: int = 2) -> list[str]:
    """The wells that are in use, and lack one of their first so many coordinates."""
    used = (name for name in site.read.names if name not in site.left_out)
    return [name for name in used if any(map(math.isnan, site.place_of(name)[:axes]))]


def wellfield(site: Site) -> Wellfield | None:
    """The wells that are in use and have a place, once the source and the release are known."""
    read, start, lacking = site.read, site.start, {*site.left_out, *unplaced(site)}
    names = [name for name in read.names if name not in lacking]
    if start is None or not names or (read.on_map and OF_MAP.keys() - site.layout):
        return None
    places = np.array([site.place_of(name) for name in names])
    if read.on_map:
        on_map = {name: (east, north) for name, (east, north, _) in zip(names, places, strict=True)}
        empty = np.empty(0)
        wells = Wells((), empty, empty, empty.astype(bool), places=on_map, on_map=True)
        source = site.layout["east"], site.layout["north"]
        places[:, :2] = list(wells.offsets(source, site.layout["bearing"]).values())
    index = np.array([names.index(name) if name in names else -1 for name in read.names])[read.well]
    samples = index, np.subtract(read.time, start), np.array(read.c), np.array(read.non_detect)
    day = int(start) if read.has_dates else None
    every = Wellfield(names, places, np.arange(index.size), *samples, site.units, day)
    return every.only(index >= 0)


def within(wells: Wellfield, model: Model) -> tuple[Wellfield, list[str]]:
    """The samples that the model can describe, and a sentence on each kind that it cannot."""
    is_behind = wells.places[:, 0] < model.extent()[0]
    behind, early, notes = is_behind[wells.well], wells.t <= 0, []
    if names := [name for name, is_so in zip(wells.names, is_behind, strict=True) if is_so]:
        found = np.count_nonzero(behind & ~wells.non_detect)
        doubt = " Solute was found there, so check the source’s place and the flow’s direction."
        notes.append(
            f"The fit leaves out {some(names)}, since this model’s plume does not reach "
            f"upgradient of its source.{doubt if found else ''}"
        )
    if count := np.count_nonzero(early & ~behind):
        samples = f"{count} samples" if count > 1 else "one sample"
        notes.append(f"The fit leaves out {samples} from before the solute got in.")
    return wells.only(~(behind | early)), notes
