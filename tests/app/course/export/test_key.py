import csv
import io

import pytest

from app._course.export.formats import WRITERS
from app._course.homework import WrongAnswer
from tests.app.course.export.examples import ANSWERS, homework


def rows(work):
    return list(csv.DictReader(io.StringIO(WRITERS["csv"](work).decode("utf-8"), newline="")))


def test_a_row_holds_a_variants_values_and_answers():
    table = rows(homework(answers=[1 / 3, 200]))
    assert len(table) == 3
    assert list(table[1].items()) == [
        ("variant", "2"),
        ("velocity", "0.2"),
        ("x", "40"),
        ("answer1", "0.6666666667"),
        ("answer2", "400.0000000"),
    ]


@pytest.mark.parametrize("answer", [*ANSWERS, 0.0, 1234567890.1])
def test_answers_keep_their_digits(answer):
    cell = rows(homework(answers=[answer]))[0]["answer1"]
    assert float(cell) == pytest.approx(answer, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("value", "cell"),
    [("−0.5", "-0.5"), ("=1+1", "'=1+1"), ("a;@b", "a;'@b"), ('grès, "fin"', 'grès, "fin"')],
)
def test_a_spreadsheet_reads_numbers_and_evaluates_nothing(value, cell):
    assert rows(homework(values={"soil": value}))[0]["soil"] == cell


def test_the_slips_follow_the_released_columns():
    row = rows(homework(answers=[1, 2], wrong=(WrongAnswer("no_decay", 7, "So."),)))[0]
    assert list(row)[3:] == ["answer1", "answer2", "slip1_no_decay", "slip2_no_decay"]
    assert float(row["slip2_no_decay"]) == 7
