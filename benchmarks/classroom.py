"""A class on the plume and isotherm lessons. Each figure is from a server that has just started."""

import argparse
import asyncio
import itertools
import random
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

import numpy as np
from playwright.async_api import Browser, async_playwright

from benchmarks import hand
from benchmarks.room import summary, watch
from benchmarks.servers import APPLET, Server, command_in, serving
from benchmarks.visitor import Visitor

_LESSONS = Path(__file__).parents[1] / "tutorial" / "lessons"
_ARRIVING_SECONDS = 3
_HAS_CURVE = """() => window.Bokeh?.documents[0]?.is_idle
    && Bokeh.documents[0].get_model_by_name("breakthrough").get_length() > 2"""


class Lesson(NamedTuple):
    link: str
    sliders: tuple[str, ...]

    def own_scene(self, seed: int) -> str:
        """Each value that has a slider here is moved by up to a fifth."""
        chance, keys = random.Random(seed), dict(parse_qsl(self.link[1:]))
        for key in sorted(keys.keys() & self.sliders):
            keys[key] = f"{float(keys[key]) * chance.uniform(0.8, 1.2):.3g}"
        return f"?{urlencode(keys)}"


def _scene_of(name: str) -> str:
    text = (_LESSONS / f"lesson-{name}.md").read_text("utf-8")
    return re.findall(r"\[Play the scene\]\((.*?)\)", text)[0]


LESSONS = {
    "column": Lesson(
        hand.own_scene(random.Random(0)), ("retardation", "dispersion", "velocity", "t")
    ),
    "plume": Lesson(_scene_of("dilution"), ("velocity", "dispersivity", "source_width", "t")),
    "isotherm": Lesson(_scene_of("stronger"), ("exponent", "dispersivity", "coefficient", "t")),
}


@contextmanager
def busy_programs(count: int) -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(count):
            program = subprocess.Popen([sys.executable, "-c", "while True: pass"])
            stack.enter_context(program)
            stack.callback(program.kill)
        yield


async def _arrive(port: int, link: str, delay: float) -> tuple[Visitor, float]:
    await asyncio.sleep(delay)
    began, visitor = time.monotonic(), await Visitor(port, link).join(fetch_files=True)
    await visitor.settle(only_curves=True)
    return visitor, time.monotonic() - began


async def opening(browser: Browser, server: Server, lesson: Lesson, size: int) -> list[float]:
    """The seconds to the curve: for the browser, in the middle of the class, and for the others."""
    page = await browser.new_page(viewport={"width": 1366, "height": 650})
    delays = np.linspace(0, _ARRIVING_SECONDS, size - 1)
    others = asyncio.gather(*(_arrive(server.port, lesson.link, delay) for delay in delays))
    await asyncio.sleep(_ARRIVING_SECONDS / 2 if size > 1 else 0)
    began = time.monotonic()
    await page.goto(server.url + lesson.link, wait_until="commit", timeout=120_000)
    await page.wait_for_function(_HAS_CURVE, polling=50, timeout=120_000)
    own, waits = time.monotonic() - began, [wait for _, wait in await others]
    await page.close()
    return [own, float(np.median(waits or [own])), max(waits or [own])]


async def _keep_dragging(visitor: Visitor, sliders: tuple[str, ...], seed: int) -> None:
    chance, own = random.Random(seed), hand.Hand(visitor)
    await asyncio.sleep(chance.uniform(0, hand.DRAG_SECONDS + 1))
    for key in itertools.islice(itertools.cycle(sliders), chance.randrange(len(sliders)), None):
        await own.drag(key)
        await asyncio.sleep(hand.PAUSE_SECONDS)


async def dragging(browser: Browser, server: Server, lesson: Lesson, size: int) -> str:
    scenes = [lesson.own_scene(seed) for seed in range(size)]
    students = [
        one for one, _ in await asyncio.gather(*(_arrive(server.port, s, 0) for s in scenes[1:]))
    ]
    watcher = await watch(browser, server.port, scenes[0])
    hands = asyncio.gather(
        *(_keep_dragging(one, lesson.sliders, i) for i, one in enumerate(students))
    )
    await asyncio.sleep(hand.DRAG_SECONDS + 1)
    before, began = (server.cpu_seconds(), server.workers_seconds()), time.monotonic()
    drags = [await watcher.drag(key) for key in 2 * lesson.sliders]
    spent = np.subtract((server.cpu_seconds(), server.workers_seconds()), before)
    own, workers = spent / (time.monotonic() - began)
    if hands.done():
        hands.result()
    hands.cancel()
    await asyncio.gather(hands, return_exceptions=True)
    await watcher.page.close()
    return f"{summary(drags)}; {own:.2f} cores for the server and {workers:.2f} for its workers"


async def run(options: argparse.Namespace) -> None:
    command = command_in(options.checkout) if options.checkout else APPLET
    async with async_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        browser = await playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=quiet
        )
        found: dict[str, list[Any]] = {name: [] for name in options.lessons}
        for name in options.rounds * options.lessons:
            with busy_programs(options.busy), serving(command, options.checkout) as server:
                measure = opening if options.what == "opening" else dragging
                found[name].append(await measure(browser, server, LESSONS[name], options.size))
    for name, results in found.items():
        if options.what == "opening":
            own, middle, last = np.median(results, axis=0)
            results = [
                f"the curve after {own:.1f} s; the others after {middle:.1f} s, at most {last:.1f}"
            ]
        print(*(f"{name}: {result}" for result in results), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["opening", "dragging"])
    parser.add_argument("--lessons", nargs="+", choices=LESSONS, default=list(LESSONS))
    parser.add_argument("--size", type=int, default=40, choices=range(1, 301), metavar="1..300")
    parser.add_argument("--busy", type=int, default=0, choices=range(17), metavar="0..16")
    parser.add_argument("--rounds", type=int, default=1, choices=range(1, 21), metavar="1..20")
    parser.add_argument("--checkout", type=Path, help="serve from this folder instead")
    asyncio.run(run(parser.parse_args()))


if __name__ == "__main__":
    main()
