from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def opened_pages(monkeypatch):
    """The files that a script would open in the browser. No test opens one."""
    pages = []
    monkeypatch.setattr("solvers._notebook.figures.view", pages.append)
    yield pages
    for page in pages:
        Path(page).unlink()
