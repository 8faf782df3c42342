import pytest

from app._curves import tracing
from tests.app.student import Student, message, setting


def test_values_that_a_model_cannot_take_give_way_with_a_note():
    student = Student(model="Model0", velocity="-2", x="-3", dispersion="0.7")
    answer = student.answer(setting("model", "Model3"))
    moved, lost, _ = answer["notes"]
    assert moved == "The distance x moved to 3 to stay in the column."
    assert lost.startswith("Model 3 cannot hold the whole problem: velocity v went from −2 to 1;")
    assert answer["view"]["values"]["dispersion"] == 0.7


def test_an_answer_holds_only_what_changed():
    answer = Student().answer(setting("source_decay", "0.07"))
    changed = {"values", "statement", "here", "link", "can_undo", "summaries", "peak"}
    assert set(answer["view"]) == changed | {"negligible", "walk"}


def test_a_fault_in_drawing_is_undone_and_still_answered(monkeypatch):
    student, trace = Student(model="Model1"), tracing.trace

    def fragile(cut, *rest):
        if cut.model.velocity == 3:
            raise ArithmeticError
        return trace(cut, *rest)

    monkeypatch.setattr(tracing, "trace", fragile)
    answer = student.answer(setting("velocity", "3"))
    assert "undone" in answer["notes"][0]
    assert answer["view"]["values"]["velocity"] == 1


def test_a_choice_that_no_longer_fits_gives_way():
    student = Student(model="Column", inlet="third")
    answer = student.answer(
        setting("model", "Model1"), setting("velocity", "-1"), setting("model", "Column")
    )
    assert "inlet went from third type to first type" in answer["notes"][0]
    assert (student.scene.settings.model.inlet, student.scene.settings.model.velocity) == (
        "first",
        -1,
    )


def test_the_observer_stays_in_the_column_and_returns_when_it_has_room():
    student = Student(model="Column", length="5", x="2")
    places = [student.answer(setting("length", L)) and student.scene.x for L in (3, 1, 4, "inf")]
    assert places == [2, 1, 2, 2]
    student = Student(model="Model0", x=-3)
    assert [student.set("model", name) and student.scene.x for name in ("Model1", "Model0")] == [
        3,
        -3,
    ]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("0 1\n0 2", "Times must rise"),
        ("__import__('os') 1", "No table"),
        ("", "at least one row"),
        ("0\t1,250", "ambiguous"),
        ("\n".join(f"{i} 1" for i in range(2001)), "up to 2,000 rows"),
    ],
    ids=range(5),
)
def test_a_bad_inlet_table_is_refused_and_the_old_one_stays(text, problem):
    student = Student(model="Column", source="Table", times="3", levels="4")
    assert problem in student.do("SetTable", text=text)["errors"]["SetTable"]
    assert student.scene.settings.model.source.times == (3,)


def test_a_batch_redraws_each_curve_once_and_only_those_it_concerns(monkeypatch):
    student, traced = Student(model="Model1", pin1="velocity:2;x:1;t:1"), []
    trace = tracing.trace
    monkeypatch.setattr(
        tracing, "trace", lambda cut, *rest: traced.append(type(cut).__name__) or trace(cut, *rest)
    )
    student.answer(setting("velocity", 3), setting("dispersion", 1), setting("x", 1))
    assert sorted(traced) == ["Breakthrough", "Profile"]
    traced.clear()
    student.answer(setting("t", 1), setting("page", "flux"), message("ShowTab", name="compare"))
    assert traced == ["Profile"]
