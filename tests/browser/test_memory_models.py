"""Tails and daughters, from a freshly opened page."""

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.servers import APPLET, serving
from solvers import Chain, Daughter
from tests.app.lab.runs import T, as_csv, noise, tailing
from tests.browser.test_data import upload
from tests.solvers.laplace import invert_model


def test_a_chain_is_opened_edited_followed_and_linked(visit):
    applet = visit()
    applet.choose_more("Chain")
    page = applet.page
    assert set(applet.columns("profile_names", "name")[0]) == {
        "PCE",
        "TCE",
        "DCE",
        "Vinyl chloride",
    }
    applet.select("Daughters", "1")
    applet.type("Daughter 1 name", "<b>Mine</b>")
    applet.type("Daughter 1 half-life", "730 d")
    applet.press("<b>Mine</b>")
    mine = Daughter(2.5, np.log(2) / 2, 0.79)
    shared = {"velocity": 30, "dispersion": 150, "retardation": 4, "inlet": "third"}
    chain = Chain(**shared, decay=np.log(2) / 5, daughters=[mine])
    expected = invert_model(chain, lambda s: 1000 / s, 150, 20, species=1)
    expect(page.locator("#here dd")).to_contain_text(f"{expected:.4g}")
    assert "species=1" in applet.address()
    again = visit(url=applet.address())
    assert np.array_equal(again.curve("profile")[1], applet.curve("profile")[1])


def test_a_tail_is_offered_an_immobile_phase_and_the_two_fits_stand_side_by_side(visit):
    applet = visit()
    upload(applet, as_csv("Time (h),C/C0", T, (tailing() + noise(T.size, 0.002)).round(4)))
    for answer in ("A step", "A tracer", "In the effluent"):
        applet.choose(answer)
    applet.type("Distance from the inlet", "10")
    applet.press("Fit to data")
    applet.press("Fit non-equilibrium, and compare")
    expect(applet.page.locator(".comparison")).to_contain_text("are justified")
    row = (
        applet.page.locator(".beside tr", has_text="Equilibrium fraction").inner_text().split("\t")
    )
    assert (row[1], float(row[2].split()[0])) == ("–", pytest.approx(0.6, abs=0.01))


@pytest.mark.exhaustive
def test_old_curves_fade_while_a_worker_is_busy(visit):
    with serving(APPLET) as running:
        applet = visit("?model=Chain&decay=1&daughters=2&x=1&t=4", url=running.url)
        notice, plot = map(applet.page.locator, ("#calculating", "#profile .canvas"))
        workers = running.process.children()
        for worker in workers:
            worker.suspend()
        try:
            applet.box("Dispersion").fill("0.5")
            applet.box("Dispersion").press("Enter")
            expect(notice).to_be_visible()
            expect(plot).to_have_css("opacity", "0.3")
        finally:
            for worker in workers:
                worker.resume()
        expect(notice).to_be_hidden()
        expect(plot).to_have_css("opacity", "1")
        applet.page.goto("about:blank")
