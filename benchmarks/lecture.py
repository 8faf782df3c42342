"""A class on one server: joining at once, dragging, heavy neighbours, and memory."""

import argparse
import asyncio
import base64
import random
import time

import numpy as np

from benchmarks.servers import APPLET, Server, serving
from benchmarks.visitor import Visitor

_HERTZ = 5


async def drag(visitor: Visitor, seconds: float, chance: random.Random) -> list[float]:
    """Latencies of slider moves at 5 Hz. As in the browser, a move waits for the last answer."""
    due, latencies = time.monotonic() + chance.random() / _HERTZ, []
    end = due + seconds
    while due < end:
        await asyncio.sleep(max(0, due - time.monotonic()))
        latencies.append((await visitor.edit("retardation", f"{chance.uniform(1.5, 3):.4f}"))[0])
        # Hands are not metronomes, and exact ones would never collide, or always.
        due = max(due + chance.uniform(0.5, 1.5) / _HERTZ, time.monotonic())
    return latencies


async def p95(visitors: list[Visitor], seconds: float) -> float:
    runs = (drag(visitor, seconds, random.Random(i)) for i, visitor in enumerate(visitors))
    return 1e3 * float(np.percentile(np.concatenate(await asyncio.gather(*runs)), 95))


async def lecture(server: Server, size: int, dragging: int) -> None:
    first = await Visitor(server.port).join(fetch_files=True)
    alone = await p95([first], 20)
    began = time.monotonic()
    joining = (Visitor(server.port).join(fetch_files=True) for _ in range(size))
    arrivals = await asyncio.gather(*joining, return_exceptions=True)
    students = [arrival for arrival in arrivals if isinstance(arrival, Visitor)]
    joined = time.monotonic() - began
    before = server.cpu_seconds()
    together = await p95(students[:dragging], 20)
    print(
        f"{len(students)} of {size} joined in {joined:.1f} s. With {dragging} dragging, p95 is "
        f"{together:.1f} ms, {together / alone:.1f} times the lone {alone:.1f} ms; the server used "
        f"{(server.cpu_seconds() - before) / 20:.0%} of a core and "
        f"{server.process.memory_info().rss / 1e6:.0f} MB"
    )


async def neighbours(server: Server) -> None:
    quiet, heavy = [await Visitor(server.port).join() for _ in range(2)]
    alone = await p95([quiet], 20)
    t = np.arange(190_000)
    rows = "\n".join(f"{a},{b:.5f}" for a, b in zip(t, np.sin(t / 9e3) ** 2, strict=True))
    file = ["log.csv", base64.b64encode(rows.encode()).decode()]

    async def work() -> None:
        for edit in [("tab", "data"), ("model", "Column"), ("length", "2"), ("data.file", file)]:
            await heavy.edit(*edit)
        await asyncio.sleep(6)
        await heavy.edit("data.free", ["velocity", "dispersion", "decay", "duration"])
        await heavy.edit("data.fit")

    beside, _ = await asyncio.gather(p95([quiet], 20), work())
    await heavy.edit("tab", "data")
    print(
        f"Beside a 190,000-row file and its fit ({heavy.answers_unasked} progress reports), p95 is "
        f"{beside:.1f} ms, {beside / alone:.1f} times the lone {alone:.1f} ms"
    )


async def memory(server: Server, visits: int = 1000) -> None:
    """Four visits a second. A closed page is dropped after two minutes, so memory first climbs."""
    for visit in range(1, visits + 1):
        pause = asyncio.create_task(asyncio.sleep(0.25))
        visitor = await Visitor(server.port).join()
        await visitor.edit("retardation", "3")
        visitor.leave()
        await pause
        if visit % 100 == 0:
            print(f"After {visit} visits: {server.process.memory_info().rss / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["class", "neighbours", "memory"])
    parser.add_argument("--size", type=int, default=100, choices=range(1, 1001), metavar="1..1000")
    parser.add_argument("--dragging", type=int, help="default: 30%% of the class")
    options = parser.parse_args()
    with serving(APPLET) as server:
        if options.what == "class":
            dragging = options.dragging or max(1, round(0.3 * options.size))
            asyncio.run(lecture(server, options.size, dragging))
        else:
            asyncio.run({"neighbours": neighbours, "memory": memory}[options.what](server))


if __name__ == "__main__":
    main()
