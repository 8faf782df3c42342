"""Drives the applet as a student would, and reads what Bokeh has plotted."""

import re
import sys
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
# For a server that a test starts for itself. Workers then load only once there is a job for them.
NO_WARM_UP = "from app._workers.pool import pool; pool.warm_up = lambda: None\n"
COLD_APPLET = [
    *(sys.executable, "-c", NO_WARM_UP + "from app._server.command import main; main()"),
    "--no-browser",
]
MODEL = "name => Bokeh.documents[0].get_model_by_name(name)"
POINT = f"""([name, along, c]) => {{
    const view = Bokeh.index.find_one(({MODEL})(name));
    const corner = view.canvas_view.el.getBoundingClientRect();
    const {{x_scale, y_scale}} = view.frame;
    return [corner.x + x_scale.compute(along), corner.y + y_scale.compute(c)];
}}"""

LINK = """async () => {
    const main = document.querySelector("script[src*='page/main.js']").src;
    const {view} = await import(new URL("../connection/connection.js", main));
    return new URL(`?${view.link}${view.fragment && "#"}${view.fragment}`, location).href;
}"""


class Applet:
    def __init__(self, page, url, query):
        self.page, self.faults = page, []
        own = urlsplit(url).netloc

        def check(request):
            if request.url.startswith("http") and urlsplit(request.url).netloc != own:
                self.faults.append(request.url)

        page.on("request", check)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("response", lambda reply: reply.status < 400 or self.faults.append(reply.url))
        page.goto(url + query)
        self.settle()

    def settle(self):
        """Wait until the server has answered everything and Bokeh has painted it."""
        # On a busy machine, a site's forecast can outlast the usual half minute.
        self.page.wait_for_selector("body[data-state=ready]", state="attached", timeout=90_000)
        self.page.evaluate(
            "new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))"
        )
        self.page.wait_for_selector("body[data-state=ready]", state="attached")

    def address(self):
        """The address, once it holds the present scene. It lags by a third of a second."""
        self.settle()
        expect(self.page).to_have_url(self.page.evaluate(LINK))
        return self.page.url

    def slider(self, word):
        return self.page.get_by_role("slider", name=re.compile(f"^{word}"))

    def box(self, word):
        return self.page.get_by_role("textbox", name=re.compile(f"^{word}"))

    def type(self, word, text):
        self.box(word).fill(text)
        self.box(word).press("Enter")
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def choose(self, words):
        self.page.get_by_role("radio", name=words).check()
        self.settle()

    def choose_more(self, model):
        self.page.click("#more-models")
        self.page.click(f"#chooser [value={model}]")
        self.settle()

    def select(self, label, value):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(value)
        self.settle()

    def turn_to(self, name):
        self.press("Contents")
        if name != "contents":
            self.page.locator(f".contents [data-page={name}]").click()
            self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def download(self, button):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=button, exact=True).click()
        return Path(download.value.path()).read_bytes()

    def drag(self, word, to):
        box = self.slider(word).bounding_box()
        y = box["y"] + box["height"] / 2
        self.page.mouse.move(box["x"] + box["width"] / 2, y)
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + box["width"] * to, y, steps=25)
        self.page.mouse.up()
        self.settle()
        return self.box(word).input_value()

    def hover(self, plot, along, c):
        """The text of the tooltip at a point of a plot."""
        self.page.mouse.move(*self.point(plot, along, c), steps=3)
        self.settle()
        return self.page.locator(".bk-tooltip-content").inner_text()

    def columns(self, source, *names):
        script = f"([name, keys]) => keys.map(key => Array.from(({MODEL})(name).data[key]))"
        return [np.array(column) for column in self.page.evaluate(script, [source, names])]

    def curve(self, plot):
        return self.columns(plot, "x" if plot == "profile" else "t", "c")

    def axes(self, plot):
        return self.page.evaluate(
            f"name => {{ const p = ({MODEL})(name);"
            " return [p.x_range, p.y_range].map(range => [range.start, range.end]) }",
            f"{plot}_plot",
        )

    def point(self, plot, along, c):
        """Where on the screen the plot shows a point."""
        return self.page.evaluate(POINT, [f"{plot}_plot", along, c])
