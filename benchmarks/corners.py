"""The wait for a page's answers, with any two of its sliders at their ends."""

import argparse
import asyncio
import itertools
import json
import time
from typing import Any

import numpy as np

from benchmarks.servers import APPLET, serving
from benchmarks.visitor import Visitor

# Each model with its defaults, and with the example that its page starts from.
_MODELS = ("Freundlich", "Langmuir", "Plume", "Spill")


def _ends(view: dict[str, Any]) -> dict[str, list[float]]:
    specs = (spec for one in view["controls"] for spec in one.get("inputs") or [one])
    return {spec["key"]: spec["range"] for spec in specs if spec.get("range")}


async def corners(port: int, link: str) -> None:
    visitor = await Visitor(port, link).join()
    await visitor.settle()
    ends, waits = _ends(json.loads(visitor.opening)["answer"]["view"]), []
    for keys in itertools.combinations(ends, 2):
        for values in itertools.product(*(ends[key] for key in keys)):
            await visitor.finish("OpenLink", link=link)
            began = time.monotonic()
            for key, value in zip(keys, values, strict=True):
                await visitor.set(key, f"{value:g}")
            await visitor.settle()
            waits.append((time.monotonic() - began, dict(zip(keys, values, strict=True))))
    seconds = [wait for wait, _ in waits]
    print(f"{link}: {len(waits)} corners, a median of {np.median(seconds):.2f} s. The slowest:")
    for wait, corner in sorted(waits, key=lambda one: -one[0])[:5]:
        print(f"    {wait:.1f} s for {corner}", flush=True)
    visitor.leave()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    examples = [f"?model={model}" for model in _MODELS]
    plain = [f"{one}&x=2&t=4" for one in examples]
    effluent = [f"{one}&inlet=third&kind=flux" for one in plain[:2]]
    parser.add_argument("links", nargs="*", default=[*examples, *plain, *effluent])
    links = parser.parse_args().links
    with serving(APPLET) as server:
        for link in links:
            asyncio.run(corners(server.port, link))


if __name__ == "__main__":
    main()
