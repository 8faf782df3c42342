"""Records the README's animation of the first screen: `python -m tests.browser.animation`."""

import io
import shutil

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from benchmarks.servers import APPLET, serving
from tests.browser.applet import ROOT, Applet

MOVE = """(slider, share) => { slider.value = Math.round(share * slider.max);
    for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type)) }"""


def frames(applet):
    """Each with its milliseconds: the opening, a run of the salt, and one with R = 2."""

    def shot():
        applet.settle()
        applet.page.wait_for_selector("body[data-soil=ready]", state="attached")
        applet.settle()
        return Image.open(io.BytesIO(applet.page.screenshot())).convert("RGB")

    def run(end, count):
        for share in np.linspace(0, end, count):
            applet.slider("Time").evaluate(MOVE, share)
            yield shot(), 80

    yield shot(), 1200
    yield from run(0.45, 37)
    while float(applet.box("Retardation").input_value()) < 2:
        applet.slider("Retardation").press("ArrowRight")
    applet.slider("Retardation").blur()
    yield shot(), 1200
    yield from run(0.575, 47)
    yield shot(), 2500


def main():
    with serving(APPLET) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 650})
        pictures, durations = zip(*frames(Applet(page, server.url, "")), strict=True)
    palette = pictures[-1].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (one.quantize(palette=palette, dither=Image.Dither.NONE) for one in pictures)
    first.save(
        ROOT / "docs/opening.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
