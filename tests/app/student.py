"""Works a session without a browser, through the same JSON as the page."""

import base64
import json

import numpy as np

from app._server.bridge import plain, read_messages
from app._server.session import Session


def message(kind, /, **fields):
    return {"type": kind, **fields}


def setting(key, text):
    return message("Set", key=key, text=str(text))


class Student:
    """With no link it has the plain pulse with no units, and with page="welcome" the opening."""

    def __init__(self, **link):
        self.session = Session({key: str(value) for key, value in link.items()} or {"format": "1"})
        self.opening = plain(self.session.opening)
        self.scene, self.view = self.session.scene, dict(self.opening["view"])
        if self.view["working"]:
            self.wait(self.answer())

    def answer(self, *messages):
        """Send one batch, without waiting for any worker."""
        answer = plain(self.session.answer(read_messages(json.dumps(messages))))
        self.view |= answer["view"]
        return answer

    def do(self, kind, /, **fields):
        return self.wait(self.answer(message(kind, **fields)))

    def wait(self, answer):
        """Wait for every worker. The answer gets the notes and downloads that came after it."""
        while jobs := self.session.jobs():
            assert jobs[0].finished.wait(60)
            later = self.answer()
            answer["notes"] += later["notes"]
            answer["downloads"] |= later["downloads"]
            for key in ("stills", "tracks"):
                answer[key] = later[key] or answer[key]
        return answer

    def put_off_forecasts(self):
        """Bands and the answers' ranges take seconds after each edit. Now they wait to be read."""
        for view in (self.session._bands, self.session._forecast):
            view.calculator.start = lambda: None
        return self

    def forecast(self, *subjects):
        """Works out what was put off: all of it, or only these subjects of the enquiry."""
        answers = self.session._forecast.calculator
        del answers.start
        if subjects:
            for other in answers._waiting.keys() - subjects:
                answers.drop(other)
        else:
            del self.session._bands.calculator.start
        self.wait(self.answer())
        return self.put_off_forecasts().view["forecast"]

    def set(self, key, text):
        return self.do("Set", key=key, text=str(text))

    def type(self, **entries):
        """Type into one box after another. Returns the last answer."""
        return [self.do("Enter", key=key, text=str(text)) for key, text in entries.items()][-1]

    def stills(self, slider, *values):
        """Asks again for those that there was no time for, as the page does."""
        found = {}
        while missing := [str(value) for value in values if str(value) not in found]:
            found |= self.do("DrawAhead", slider=slider, values=missing)["stills"]
        return [found[str(value)] for value in values]

    def choose(self, model):
        return self.do("ChooseModel", key="model", text=model)

    def tab(self, name):
        return self.do("ShowTab", name=name)

    def describe(self, place=None, **answers):
        """Answer the lab's questions, none of which may be refused."""
        for key, text in answers.items():
            assert self.do("Describe", key=key, text=str(text))["errors"] == {}
        for index, where in enumerate(np.atleast_1d([] if place is None else place)):
            assert self.do("SetPlace", key=str(index), text=str(where))["errors"] == {}

    def fit(self):
        """The estimates of each fit, by their labels."""
        assert self.do("StartFit")["errors"] == {}
        return [
            {item.label: item.value for item in one.estimates} for one in self.scene.fit.outcomes
        ]

    def report(self, address="https://lab.example/"):
        return self.do("DownloadReport", address=address)["downloads"]["DownloadReport"]

    def upload(self, text, name="run.csv"):
        self.tab("data")
        return self.do("OpenFile", name=name, base64=base64.b64encode(text.encode()).decode())
