"""From a freshly opened page and a laboratory's file to the right values and a report."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.app.lab.runs import T, as_csv, noise, pulse, step
from tests.app.lab.test_practical import FILES
from tests.app.lab.test_state import FITS
from tests.browser.test_data import upload
from tests.sweeps import sweep

RUNS = {
    "A step": (step(), {}),
    "Leaching": (1 - step(), {}),
    "A pulse": (pulse(1.5), {"Length of the pulse": "90 min"}),
}


def fitted(visit, inflow):
    c, typed = RUNS[inflow]
    applet = visit(size=(1366, 650))
    upload(applet, as_csv("Time (h),C/C0", T, (c + noise(T.size, 0.002)).round(4)))
    expect(applet.box("Distance from the inlet")).to_have_value("")
    for answer in (inflow, "A tracer", "In the effluent"):
        applet.choose(answer)
    applet.page.get_by_label("Measured length is in").fill("cm")
    for word, text in {"Distance from the inlet": "10", **typed}.items():
        applet.type(word, text)
    expect(applet.page.locator("#held")).to_contain_text("Retardation R: 1")
    applet.press("Fit to data")
    return applet


def estimates(applet):
    rows = [row.split("\t") for row in applet.page.locator("#outcomes tr").all_inner_texts()[1:]]
    return {name.split()[0]: (float(value), unit) for name, value, _, _, unit in rows}


@pytest.mark.parametrize("inflow", sweep(RUNS, quick=list(RUNS)[:1]))
def test_a_run_gives_its_true_values(visit, inflow):
    applet = fitted(visit, inflow)
    expect(applet.page.locator(".verdict.good")).to_be_in_viewport(ratio=1)
    found = estimates(applet)
    assert found["Velocity"] == (pytest.approx(2, rel=0.005), "cm/h")
    assert found["Dispersion"] == (pytest.approx(0.8, rel=0.03), "cm²/h")
    assert found["Dispersivity"] == (pytest.approx(0.4, rel=0.03), "cm")


def test_the_work_survives_back_and_a_reload_and_opens_from_its_file(visit, server, browser):
    applet = fitted(visit, "A pulse")
    page, found = applet.page, estimates(applet)
    report, work = applet.download("Download report"), applet.download("Save this work")
    assert "x=10&" in applet.address()
    page.reload()
    applet.settle()
    assert estimates(applet) == found
    page.goto(server + "static/extensions/solute-lab/page/logo.svg")
    page.go_back()
    applet.settle()
    assert estimates(applet) == found
    expect(page.locator("#stale")).to_be_hidden()

    other = visit()
    other.tab("Fit data")
    other.page.get_by_label("Choose a file").set_input_files(
        {"name": "w.json", "mimeType": "application/json", "buffer": work}
    )
    expect(other.page.locator(".verdict")).to_be_visible()
    other.settle()
    assert estimates(other) == found
    assert other.columns("breakthrough_points", "at")[0].tolist() == T.tolist()

    paper = browser.new_page(viewport={"width": 665, "height": 900})
    paper.set_content(report.decode())
    assert paper.evaluate("document.documentElement.scrollWidth") <= 665
    paper.close()


@pytest.mark.exhaustive
def test_a_reload_straight_after_a_fit_opens_the_fitted_scene(visit):
    def with_a_late_address(**options):
        applet = visit(**options)
        applet.page.evaluate(
            """() => {
                const later = setTimeout;
                window.setTimeout = (f, ms, ...rest) => later(f, ms === 350 ? 6e4 : ms, ...rest);
            }"""
        )
        return applet

    applet = fitted(with_a_late_address, "A step")
    applet.page.reload()
    applet.settle()
    expect(applet.page.locator(".verdict.good")).to_be_visible()
    expect(applet.page.locator("#stale")).to_be_hidden()


def test_the_grid_shows_what_was_taken_and_another_table_can_be_chosen(visit):
    applet = visit()
    upload(applet, "Run 7\ntime,c\n1,0.1\n2,0.2\n3,0.3\n\nRun 8\ntime,c\n1,0.7\n2,0.8\n3,0.9\n")
    taken = applet.page.locator("#grid .taken .chosen")
    expect(taken).to_have_text(["1", "0.1", "2", "0.2", "3", "0.3"])
    applet.select("Table", "1")
    expect(taken).to_have_text(["1", "0.7", "2", "0.8", "3", "0.9"])
    assert applet.columns("breakthrough_points", "c")[0].tolist() == [0.7, 0.8, 0.9]


def test_a_lone_column_takes_an_interval_and_a_mark_becomes_time_zero(visit):
    applet = visit()
    upload(applet, "conc\n0\n0.1\n0.5\n0.9\n")
    applet.type("Time between rows", "5")
    assert applet.columns("breakthrough_points", "at")[0].tolist() == [0, 5, 10, 15]
    upload(applet, "time (s),conc\n0,0\n10,0\ninject\n20,0\n30,1\n40,2\n", "mark.csv")
    applet.page.get_by_role("button", name="Put time zero at “inject”").click()
    applet.settle()
    assert applet.columns("breakthrough_points", "at")[0][0] < 0


def test_a_phone_shows_the_points_above_their_residuals(visit):
    applet = visit(size=(390, 844))
    upload(applet, as_csv("t,c", T, step()))
    plot, residuals = (
        applet.page.locator(part).bounding_box() for part in ("#breakthrough", "#misfit")
    )
    assert 200 < plot["height"] <= residuals["y"] - plot["y"]
    assert applet.page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_tracer_and_then_a_dye_give_one_report_in_under_25_actions(visit):
    applet, actions = visit(size=(1366, 650)), []
    page = applet.page

    def do(action, *arguments):
        actions.append(arguments)
        return action(*arguments)

    def load(name):
        page.get_by_label("Choose a file").set_input_files(FILES / name)
        expect(page.locator("#data-name")).to_contain_text(name)
        applet.settle()

    do(applet.tab, "Fit data")
    do(load, "run1_salt.xlsx")
    do(applet.press, "Fit to data")
    expect(page.locator("#run #fit-problem")).to_be_in_viewport(ratio=0.9)
    for answer in ("A pulse", "A tracer", "In the effluent"):
        do(applet.choose, answer)
    column = {"Distance from": "25 cm", "Flow rate": "4.2 mL/min", "Inner diameter": "5"}
    for word, text in (
        column | {"Length of the pulse": "12", "Concentration of the": "2210"}
    ).items():
        do(applet.type, word, text)
    do(applet.press, "Subtract that baseline")
    do(applet.press, "Fit to data")
    assert estimates(applet)["Porosity"][0] == pytest.approx(0.38, abs=0.003)
    do(load, "run2_dye.xlsx")
    do(page.get_by_role("button", name="Use v =").click)
    do(applet.type, "Concentration of the", "20")
    do(applet.type, "Measured bulk density", "1.62")
    do(applet.press, "Fit to data")
    assert estimates(applet)["Distribution"] == (pytest.approx(0.375, abs=0.005), "mL/g")
    report = do(applet.download, "Download report").decode()
    assert ("run1_salt.xlsx and run2_dye.xlsx" in report, "127.0.0.1" in report) == (True, False)
    assert len(actions) < 25
    for unit in page.locator("#data .unit:visible").all():
        assert unit.evaluate("e => e.scrollWidth <= e.clientWidth")


@pytest.mark.exhaustive
def test_each_entry_of_the_history_keeps_its_own_work(visit, server):
    applet = fitted(visit, "A step")
    page, found = applet.page, estimates(applet)
    applet.address()
    page.goto(server + "?model=Model3&x=5")
    applet.settle()
    upload(applet, as_csv("t,c", T[:9], step()[:9]))
    expect(page.locator("#data-name")).to_contain_text("9 points")
    applet.address()
    for go, count in ((page.go_back, T.size), (page.go_forward, 9), (page.go_back, T.size)):
        go()
        expect(page.locator("#data-name")).to_contain_text(f": {count} points")
        applet.settle()
    assert estimates(applet) == found


@pytest.mark.exhaustive
def test_a_work_file_that_is_larger_than_a_message_opens(visit):
    work = json.loads((FILES.parent / "work_version_1.json").read_text("utf-8"))
    t = np.linspace(1, 10, 150_000)
    curve = {"coordinate": t.tolist(), "concentration": np.sin(t).tolist()}
    work["data"]["curves"] = [work["data"]["curves"][0] | curve] * 4
    content = json.dumps(work | {"fit": None}).encode()
    assert len(content) > 21 * 2**20
    applet = visit()
    applet.tab("Fit data")
    applet.page.get_by_label("Choose a file").set_input_files(
        {"name": "w.json", "mimeType": "application/json", "buffer": content}
    )
    expect(applet.page.locator("#data-name")).to_contain_text("600,000 points")
    expect(applet.page.locator("#not-kept")).to_be_visible()


def test_a_logger_needs_its_time_zero_and_takes_it_by_the_clock(visit):
    applet = visit(size=(1366, 650))
    page = applet.page
    applet.tab("Fit data")
    page.get_by_label("Choose a file").set_input_files(FILES / "f9_salt_by_the_clock.xlsx")
    for answer in ("A step", "A tracer", "In the effluent"):
        applet.choose(answer)
    for word, text in {"Distance from": "30 cm", "Concentration of the": "2150"}.items():
        applet.type(word, text)
    applet.press("Subtract that baseline")
    expect(page.locator("#obstacle")).to_contain_text("time zero")
    applet.type("Time zero", "ten")
    applet.press("Fit to data")
    expect(page.locator("#fit-problem")).to_contain_text("“ten”, which was refused")
    applet.type("Time zero", "10:20")
    expect(page.locator("[data-field=zero]")).to_have_text("Time zero (10:20 by the clock) s")
    applet.press("Fit to data")
    assert estimates(applet)["Velocity"] == (pytest.approx(0.536 / 60, rel=0.01), "cm/s")


def test_two_causes_stand_side_by_side_and_the_rival_outlasts_a_reload(visit):
    applet = visit(size=(1366, 650))
    upload(applet, (FITS / "f6_tail_or_late_start.csv").read_text())
    for answer in ("A step", "A tracer", "In the effluent"):
        applet.choose(answer)
    for word, text in {"Distance from": "30 cm", "Concentration of the": "100"}.items():
        applet.type(word, text)
    applet.press("Fit to data")
    for index, words in enumerate(["aggregates", "pump really start only at 19.4 min"]):
        expect(applet.page.locator(".cause").nth(index)).to_contain_text(words)
        expect(applet.page.locator(".cause button").nth(index)).to_be_in_viewport()
    applet.press("Fit time zero too")
    applet.page.reload()
    applet.settle()
    expect(applet.page.locator("#outcomes .warnings")).to_contain_text("A tail from")
