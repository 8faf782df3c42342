import pytest
from hypothesis import given
from hypothesis import strategies as st

from app._numbers import exact, round_up, rounded
from solvers._units.typed import read_number


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,5", 0.5), ("0,125", 0.125), ("1E-5", 1e-5), (" −2 ", -2), (".5", 0.5), ("1,5e3", 1500)],
)
def test_numbers_as_people_type_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "A number is needed"),
        ("nan", "not a number"),
        ("1_0", "not a number"),
        ("2*3", "not a number"),
        ("1e999", "too large"),
        ("1,500", "ambiguous. Write 1500 or 1.500"),
    ],
)
def test_refusals_name_their_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_exact_text_reads_back(value):
    assert read_number(exact(value)) == value


def test_rounding_for_readers_and_axes():
    assert [rounded(v) for v in (0, 0.12345, 1234.5, -2, 999999.9, 1.5e-7)] == [
        "0", "0.123", "1230", "−2", "1e6", "1.5e-7",
    ]  # fmt: skip
    assert [round_up(v) for v in (0, 1, 1.05, 0.31, -7, 9e-9)] == [0, 1, 1.2, 0.4, -8, 1e-8]
