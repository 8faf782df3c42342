"""The scripts' types are those of Python."""

import re

import pytest

from app._server.assets import WEB
from app._server.bridge import message_types, read_messages
from tests.app.server import protocol


def test_the_scripts_have_the_types_that_python_has():
    assert protocol.PATH.read_text("utf-8") == protocol.generated(), protocol.__doc__


def test_each_button_sends_a_message_that_exists():
    templates = "".join(path.read_text("utf-8") for path in WEB.rglob("*.html"))
    sent = set(re.findall(r'data-send="(\w+)"', templates))
    assert {"Pin"} < sent <= {cls.__name__ for cls in message_types()}


@pytest.mark.parametrize("text", ['[{"type": "Eval"}]', '[{"type": "Set", "key": 1}]', "[", "7"])
def test_what_is_no_message_is_refused(text):
    with pytest.raises(ValueError, match=r"Expect|Invalid"):
        read_messages(text)
