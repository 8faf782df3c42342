"""The made-up site whose best fit is known from quadratures, as a student would enter it."""

import base64

from tests.app.student import Student

KNOWN = {"c0": "10 mg/L", "source_width": 15, "conductivity": 6, "gradient": 0.005}
KNOWN |= {"porosity": 0.25, "retardation": 1.6}


def say(student, **answers):
    for key, text in answers.items():
        assert student.do("DescribeSite", key=key, text=str(text))["errors"] == {}


def load(student, text, key="results"):
    content = base64.b64encode(text.encode()).decode()
    return student.do("OpenSite", key=key, name=f"{key}.csv", base64=content)


def described():
    student = Student(page="welcome").put_off_forecasts()
    student.do("OpenExampleSite")
    say(student, analyte="Benzene", release="Plume", start="2014-01-01")
    student.type(**KNOWN)
    return student


def fitted(student):
    """The fitted values by role."""
    assert student.do("FitSite")["errors"] == {}
    assert student.view["site_failure"] == ""
    return student.scene.work.site.fit.values


def report(student):
    answer = student.do("DownloadSiteReport", address="https://lab.example/")
    assert answer["errors"] == {}
    return answer["downloads"]["DownloadSiteReport"]
