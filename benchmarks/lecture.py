"""What shares a server with a student: heavy neighbours, costly scenes, and memory."""

import argparse
import asyncio
import base64
import itertools
import json
import random
import time
from collections import defaultdict
from typing import Any
from urllib.parse import urlencode

import numpy as np

from benchmarks.servers import APPLET, Server, serving
from benchmarks.visitor import Visitor

_SECONDS = 20


async def answers(visitor: Visitor) -> float:
    """The p95 of the milliseconds that it takes to set a value, at five values a second."""
    chance, latencies = random.Random(0), []
    for _ in range(5 * _SECONDS):
        await asyncio.sleep(chance.uniform(0.1, 0.3))
        latencies.append((await visitor.set("retardation", f"{chance.uniform(1.5, 3):.4f}"))[0])
    return 1e3 * float(np.percentile(latencies, 95))


async def neighbours(server: Server) -> None:
    quiet, heavy = [await Visitor(server.port).join() for _ in range(2)]
    alone = await answers(quiet)
    t = np.arange(190_000)
    rows = "\n".join(f"{a},{b:.5f}" for a, b in zip(t, np.sin(t / 9e3) ** 2, strict=True))
    content = base64.b64encode(rows.encode()).decode()

    async def work() -> None:
        await heavy.send("ShowTab", name="data")
        await heavy.send("OpenFile", name="log.csv", base64=content)
        await asyncio.sleep(6)
        await heavy.set("model", "Column")
        await heavy.set("length", "2")
        await heavy.send("SetPlace", key="0", text="2")
        await heavy.send("ChooseFree", roles=["velocity", "dispersion", "decay", "duration"])
        await heavy.send("StartFit")

    beside, _ = await asyncio.gather(answers(quiet), work())
    await heavy.send("ShowTab", name="data")
    print(
        f"Beside a 190,000-row file and its fit ({heavy.answers_unasked} progress reports), p95 is "
        f"{beside:.1f} ms, {beside / alone:.1f} times the lone {alone:.1f} ms"
    )


async def crowded(server: Server, rounds: int = 5) -> None:
    """How long a small file waits while six students have slow curves drawn."""
    equal = "&".join(f"daughter{n}_retardation=1&daughter{n}_decay=0.2" for n in range(1, 5))
    pins = "&".join(f"pin{n}=velocity:{1 + n / 8};x:2;t:4" for n in range(1, 9))
    link = f"?model=Chain&daughters=4&retardation=1&decay=0.2&{equal}&{pins}"
    reader, *heavy = [await Visitor(server.port).join() for _ in range(7)]
    rows = "\n".join(f"{i},{np.sin(i / 20):.3f}" for i in range(60))

    async def keep_busy(visitor: Visitor) -> None:
        for i in itertools.count():
            await visitor.finish("OpenLink", link=f"{link}&x={2 + i / 100}")

    busy, waits = asyncio.gather(*map(keep_busy, heavy)), []
    for _ in range(rounds):
        await asyncio.sleep(3)
        began = time.monotonic()
        await reader.finish("OpenText", text=rows)
        waits.append(time.monotonic() - began)
    busy.cancel()
    await asyncio.gather(busy, return_exceptions=True)
    print(f"A 60-row file is read in {np.median(waits):.2f} s, and at most {max(waits):.1f} s")
    sizes = [child.memory_info().rss / 1e6 for child in server.process.children()]
    print(f"The largest worker holds {max(sizes):.0f} MB")


async def costly(server: Server, rounds: int = 5) -> None:
    """For how long a finite column with a 2,000-row table and eight pins holds up its process."""
    rows = {
        "times": np.arange(2000) / 100,
        "levels": np.random.default_rng(0).random(2000).round(3),
    }
    keys = {name: ",".join(map(str, column)) for name, column in rows.items()}
    keys |= {f"pin{number}": f"retardation:{1 + number / 4}" for number in range(1, 9)}
    link = f"?model=Column&source=Table&length=5&{urlencode(keys)}"
    visitor = await Visitor(server.port).join()
    held: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for i in range(rounds):
        steps: dict[str, Any] = {
            "an ordinary visit": Visitor(server.port).join(),
            "opening the link": visitor.finish("OpenLink", link=f"{link}&x={2 + i / 10}"),
            "a slider move": visitor.finish("Set", key="velocity", text="1.5"),
            "Fit view": visitor.finish("FitView"),
            "the CSV": visitor.finish("DownloadCsv"),
        }
        for name, step in steps.items():
            before, began = server.cpu_seconds(), time.monotonic()
            await step
            held[name].append((server.cpu_seconds() - before, time.monotonic() - began))
    for name, times in held.items():
        cpu, waited = np.median(times, axis=0)
        print(f"{name}: {1e3 * cpu:.0f} ms of the server's process, done in {waited:.1f} s")


async def memory(server: Server, visits: int = 700) -> None:
    """Four students at a time go through all models. A closed page is kept for two minutes."""
    first = await Visitor(server.port).join()
    models, numbers = list(json.loads(first.opening)["models"]), iter(range(1, visits + 1))

    async def student() -> None:
        for visit in numbers:
            chance, model = random.Random(visit), models[visit % len(models)]
            visitor = await Visitor(server.port, f"?model={model}&x=2&t=4").join()
            await visitor.finish(
                "Set", key="dispersion", text=f"{10 ** chance.uniform(-2.5, 0):.3g}"
            )
            await visitor.stills(
                "dispersion", [f"{chance.uniform(0.02, 0.2):.3g}" for _ in range(8)]
            )
            if not visit % 7:
                await visitor.finish("ShowTab", name="map")
            visitor.leave()
            if not visit % 100:
                own, *workers = (
                    f"{one.memory_info().rss / 1e6:.0f}"
                    for one in (server.process, *server.process.children())
                )
                print(f"After {visit} visits: {own} MB, and {', '.join(workers)}", flush=True)

    await asyncio.gather(*(student() for _ in range(4)))


async def reopening(server: Server, visits: int = 336) -> None:
    """Fourteen students open costly scenes over and over, and never ping a second time."""
    numbers, stuck = iter(range(visits)), []

    async def student() -> None:
        for visit in numbers:
            link = f"?model={'Spill' if visit % 2 else 'Freundlich'}&x={1 + visit / visits}&t=4"
            visitor = await Visitor(server.port, link).join()
            try:
                await asyncio.wait_for(visitor.settle(), 30)
            except TimeoutError:
                stuck.append(visit)
            visitor.leave()

    await asyncio.gather(*(student() for _ in range(14)))
    print(f"{len(stuck)} of {visits} pages never got their result")


def main() -> None:
    every = neighbours, crowded, costly, memory, reopening
    runs: dict[str, Any] = {run.__name__: run for run in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=runs)
    run = runs[parser.parse_args().what]
    with serving(APPLET) as server:
        asyncio.run(run(server))


if __name__ == "__main__":
    main()
