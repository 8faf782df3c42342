"""What one student sees in a real browser, alone, from far away, or while a whole room drags."""

import argparse
import asyncio
import itertools
import random
import shutil
import time
from contextlib import ExitStack
from typing import Any

import numpy as np
import psutil
from playwright.async_api import Browser, Page, async_playwright

from benchmarks import hand
from benchmarks.servers import APPLET, Server, delayed, serving
from benchmarks.visitor import Visitor

# Moves the thumb at every frame, which Playwright's mouse cannot do, and looks at each frame.
_DRAG = """async (slider, {pointing, seconds, swing, period}) => {
    const [doc] = Bokeh.documents;
    const sources = ["profile", "breakthrough"].map(name => doc.get_model_by_name(name));
    const frame = () => new Promise(requestAnimationFrame);
    const main = document.querySelector("script[src*='page/main.js']").src;
    const {lastWalk} = await import(new URL("../soil/store.js", main));
    const home = Math.min(Math.max(slider.valueAsNumber, swing), slider.max - swing);
    const box = slider.getBoundingClientRect();
    const clientX = box.x + box.width * home / slider.max;
    slider.dispatchEvent(new PointerEvent("pointermove", {clientX}));
    await new Promise(resolve => setTimeout(resolve, 1000 * pointing));
    const began = performance.now(), lags = [];
    let [curves, seen, moves, exact, since] = [0, sources.map(source => source.data), 0, 0, 0];
    const moveTo = (index) => {
        if (index === slider.valueAsNumber) return;
        slider.valueAsNumber = index;
        since ||= performance.now();
        slider.dispatchEvent(new Event("input", {bubbles: true}));
        moves++;
        exact += !document.documentElement.matches(".between");
    };
    while (performance.now() < began + 1000 * seconds) {
        const turns = (performance.now() - began) / 1000 / period;
        moveTo(home + Math.round(swing * Math.sin(2 * Math.PI * turns)));
        await frame();
        if (sources.every((source, i) => source.data === seen[i])) continue;
        seen = sources.map(source => source.data);
        curves++;
        if (since) lags.push(performance.now() - since);
        since = 0;
    }
    moveTo(home + 1 + Math.floor(3 * Math.random()));
    slider.dispatchEvent(new Event("change", {bubbles: true}));
    const released = performance.now();
    let [answer, soil] = [0, 0];
    while (!(answer && soil)) {
        await frame();
        if (document.body.dataset.state === "ready") answer ||= performance.now() - released;
        if (lastWalk().isCurrent) soil ||= performance.now() - released;
    }
    return {rate: curves / seconds, answer, soil, exact: exact / moves, lags};
}"""
# The frames of the screen in a second of Play, and those in which the soil is painted.
_PLAY = """async () => {
    const pen = document.querySelector("#soil").getContext("2d"), clear = pen.clearRect.bind(pen);
    let [frames, painted] = [0, 0];
    pen.clearRect = (...box) => { painted++; clear(...box) };
    document.querySelector("#play").click();
    for (const end = performance.now() + 3000; performance.now() < end; frames++) {
        await new Promise(requestAnimationFrame);
    }
    document.querySelector("#play").click();
    return [frames / 3, painted / 3];
}"""
# The milliseconds from a thumb's last move, while it is still held, to its particles.
_HOLD = """async (slider) => {
    const main = document.querySelector("script[src*='page/main.js']").src;
    const {lastWalk} = await import(new URL("../soil/store.js", main));
    slider.valueAsNumber += 7;
    slider.dispatchEvent(new Event("input", {bubbles: true}));
    const moved = performance.now();
    do await new Promise(requestAnimationFrame); while (!lastWalk().isCurrent);
    return performance.now() - moved;
}"""
_SHARED = hand.own_scene(random.Random(0))
# Each with the first of the sliders that are dragged in it.
_OTHER_SCENES = {
    "Both overlays, fill and a log axis": (
        f"{_SHARED}&tracer=1&advection=1&fill=1&log=1",
        "retardation",
    ),
    "Non-equilibrium": ("?model=Nonequilibrium&x=2&t=4", "retardation"),
    "A chain of three": ("?model=Chain&daughters=2&decay=0.2&x=2&t=4", "retardation"),
    "A spill in 2-D": ("?model=Spill&x=2&t=4&limit=0.5", "retardation"),
    "A plume in 3-D": ("?model=Plume&dimensions=3&x=2&t=4&limit=0.2", "retardation"),
    "Freundlich's example": ("?model=Freundlich", "exponent"),
}


class Watcher:
    """The student with the real browser."""

    def __init__(self, page: Page) -> None:
        self.page, self.received = page, 0
        page.on("websocket", lambda socket: socket.on("framereceived", self._count))

    def _count(self, frame: str | bytes) -> None:
        self.received += len(frame)

    async def drag(self, key: str, pointing: float = hand.POINTING_SECONDS, **more: float) -> Any:
        motion = {"seconds": hand.DRAG_SECONDS, "swing": hand.SWING, "period": hand.PERIOD_SECONDS}
        slider = self.page.locator(f"[data-key={key}] > [type=range]")
        found = await slider.evaluate(_DRAG, motion | {"pointing": pointing} | more)
        await asyncio.sleep(hand.PAUSE_SECONDS)
        return found


async def watch(browser: Browser, port: int, query: str) -> Watcher:
    watcher = Watcher(await browser.new_page(viewport={"width": 1366, "height": 650}))
    await watcher.page.goto(f"http://127.0.0.1:{port}/{query}")
    await watcher.page.wait_for_selector("body[data-state=ready]", state="attached")
    await asyncio.sleep(1.5)
    return watcher


def summary(drags: list[dict[str, Any]]) -> str:
    rate, answer, exact = ([one[key] for one in drags] for key in ("rate", "answer", "exact"))
    soil = [one["soil"] for one in drags]
    lags = np.concatenate([one["lags"] for one in drags])
    return (
        f"{np.median(rate):.0f} curves a second (least {min(rate):.0f}), "
        f"{np.median(exact):.0%} at the thumb's own stop, "
        f"following in {np.median(lags):.0f} ms (p95 {np.percentile(lags, 95):.0f}), "
        f"the answer {np.median(answer):.0f} ms after letting go (most {max(answer):.0f}), "
        f"the particles {np.median(soil):.0f} ms (most {max(soil):.0f})"
    )


async def alone(browser: Browser, server: Server) -> None:
    before = server.cpu_seconds()
    for _ in range(20):
        await Visitor(server.port).join(fetch_files=True)
    print(f"A visit: {50 * (server.cpu_seconds() - before):.0f} ms of the server")
    watcher = await watch(browser, server.port, _SHARED)
    await watcher.drag("velocity")
    for title, seconds in (("A drag", hand.DRAG_SECONDS), ("Pointing", 0)):
        costs, drags = [], []
        for key in hand.SLIDERS:
            before, received = server.cpu_seconds(), watcher.received
            if seconds:
                drags.append(await watcher.drag(key))
            else:
                await watcher.page.locator(f"[data-key={key}] > [type=range]").hover()
                await asyncio.sleep(1.5)
            costs.append((server.cpu_seconds() - before, watcher.received - received))
        cpu, size = np.median(costs, axis=0)
        print(f"{title}: {1e3 * cpu:.0f} ms of the server, {size / 1e3:.0f} kB")
        if drags:
            print(f"Alone: {summary(drags)}")
            await watcher.drag("velocity", seconds=0.1)
    await watcher.page.close()
    with delayed(server.port, 0.3) as port:
        watcher = await watch(browser, port, hand.own_scene(random.Random(1)))
        print(f"300 ms away: {summary([await watcher.drag(key, 1) for key in hand.SLIDERS])}")
        await watcher.page.close()
    await soil(browser, server)
    for title, (query, first) in _OTHER_SCENES.items():
        watcher = await watch(browser, server.port, query)
        keys = (first, "dispersivity" if first == "exponent" else "dispersion", "velocity", "t")
        print(f"{title}: {summary([await watcher.drag(key) for key in keys])}")
        await watcher.page.close()


async def soil(browser: Browser, server: Server) -> None:
    for title, query in {"The opening": "", "10,000 particles": "?histogram=10000"}.items():
        page, waits = (await watch(browser, server.port, query)).page, []
        for key in 3 * ("retardation", "dispersion", "velocity"):
            waits.append(await page.locator(f"[data-key={key}] > [type=range]").evaluate(_HOLD))
            await asyncio.sleep(1)
        plays = []
        for _ in range(3):
            await page.locator("#cut-t [type=range]").press("Home")
            await asyncio.sleep(1)
            plays.append(await page.evaluate(_PLAY))
        frames, painted = np.median(plays, axis=0)
        print(
            f"{title}: the particles follow a held thumb in {np.median(waits):.0f} ms "
            f"(most {max(waits):.0f}); Play paints {painted:.0f} of {frames:.0f} frames a second"
        )
        await page.close()


async def keep_dragging(visitor: Visitor, seed: int, shared: bool, answers: list[float]) -> None:
    chance, own = random.Random(seed), hand.Hand(visitor)
    await asyncio.sleep(chance.uniform(0, hand.DRAG_SECONDS + 1))
    keys = itertools.cycle(hand.SLIDERS)
    for key in itertools.islice(keys, 0 if shared else chance.randrange(8), None):
        answers.append(await own.drag(key))
        if shared:
            await visitor.send("Undo")
        await asyncio.sleep(hand.PAUSE_SECONDS)


async def room(browser: Browser, servers: list[Server], size: int, dragging: int) -> None:
    """Students are dealt out to the servers in turn, and stay there, as they do behind nginx."""
    for shared in (False, True):
        scenes = [_SHARED if shared else hand.own_scene(random.Random(i)) for i in range(size)]
        homes, began = itertools.cycle(servers), time.monotonic()
        joining = (Visitor(next(homes).port, scene).join(fetch_files=True) for scene in scenes[1:])
        students = await asyncio.gather(*joining)
        joined = time.monotonic() - began
        megabytes = max(server.process.memory_info().rss for server in servers) / 1e6
        if not shared:
            print(f"{size - 1} joined in {joined:.0f} s; {megabytes:.0f} MB for a process")
        watcher = await watch(browser, servers[0].port, scenes[0])
        answers: list[float] = []
        others = students[: dragging - 1]
        hands = asyncio.gather(
            *(keep_dragging(v, i, shared, answers) for i, v in enumerate(others))
        )
        await asyncio.sleep(hand.DRAG_SECONDS + 1)
        before, began, drags = sum(one.cpu_seconds() for one in servers), time.monotonic(), []
        for key in hand.SLIDERS:
            drags.append(await watcher.drag(key))
            if shared:
                await watcher.page.get_by_role("button", name="Undo").click()
        cores = (sum(one.cpu_seconds() for one in servers) - before) / (time.monotonic() - began)
        if hands.done():
            hands.result()
        hands.cancel()
        await asyncio.gather(hands, return_exceptions=True)
        print(
            f"{dragging} dragging in {'one scene' if shared else 'their own scenes'}: "
            f"{summary(drags)}; the others' answers p95 {1e3 * np.percentile(answers, 95):.0f} ms; "
            f"{cores:.2f} cores"
        )
        await watcher.page.close()
        for student in students:
            student.leave()


async def run(servers: list[Server], options: argparse.Namespace) -> None:
    async with async_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        browser = await playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=quiet
        )
        if options.size == 1:
            await alone(browser, servers[0])
        else:
            await room(browser, servers, options.size, options.dragging or options.size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=1, choices=range(1, 1001), metavar="1..1000")
    parser.add_argument("--dragging", type=int, help="how many of them; by default all")
    parser.add_argument("--replicas", type=int, default=1, choices=range(1, 9), metavar="1..8")
    options = parser.parse_args()
    with ExitStack() as stack:
        servers = [stack.enter_context(serving(APPLET)) for _ in range(options.replicas)]
        psutil.cpu_times_percent()
        asyncio.run(run(servers, options))
        stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
        print(f"The host of this virtual machine took {stolen:.0f}% of its time for others.")


if __name__ == "__main__":
    main()
