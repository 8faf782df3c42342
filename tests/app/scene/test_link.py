from urllib.parse import parse_qsl

import pytest

from app._scene.link import read_link, write_link


def read(query):
    scene = read_link(dict(parse_qsl(query)))
    return scene, scene.notes


def test_a_format_1_link_opens_whole_and_is_written_back_unchanged():
    link = (
        "model=Model2&velocity=-0.25&dispersion=1e-5&retardation=0.8&c0=3&ci=0.5&duration=inf"
        "&decay=0.3&x=1&t=2&log=1&x_axis=0,3&cx_axis=0.001,10&t_axis=1,5&ct_axis=1e-9,100"
        "&page=symbols&format=1"
    )
    scene, notes = read(link)
    model = scene.settings.model
    assert (model.velocity, model.ci, model.duration, scene.x) == (-0.25, 0.5, None, 1)
    assert scene.frame("breakthrough") == ((1, 5), (1e-9, 100), True)
    assert (write_link(scene), notes) == ((link, ""), [])


def test_the_order_of_keys_does_not_matter():
    scene, notes = read("x=-3&velocity=-1&model=Model0")
    assert (scene.x, scene.settings.model.velocity, notes) == (-3, -1, [])


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("colour=red", "no such setting"),
        ("velocity=-1", "Velocity must be greater than 0, not -1"),
        ("x=-1", "The column starts at 0"),
        ("t=nan", "not a number"),
        ("x_axis=3", "two ends"),
        ("x_axis=-5,-1", "nothing to draw"),
        ("cx_axis=0,1&log=1", "log axis must start above 0"),
        ("page=../README", "There is no page"),
        ("model=Model9", "no model “Model9”"),
        ("format=99", "newer"),
    ],
)
def test_a_bad_key_is_reported_and_the_rest_applies(bad, message):
    scene, notes = read(f"{bad}&dispersion=0.7")
    assert len(notes) == 1
    assert message in notes[0]
    assert scene.settings.model.dispersion == 0.7


def test_a_link_to_a_column_opens_whole():
    link = (
        "model=Column&velocity=2&dispersion=0.3&retardation=1&decay=0&source=Table&inlet=third"
        "&times=0,1.5&levels=2,0&interpolation=step&length=3&initial=0.1&c0=1&duration=inf"
        "&x=3&t=2&kind=flux&x_axis=0,3&cx_axis=0,2&t_axis=0,5&ct_axis=0,2&format=1"
    )
    scene, notes = read(link)
    column = scene.settings.model
    assert (column.inlet, column.length, column.source.levels) == ("third", 3, (2, 0))
    assert (write_link(scene), notes) == ((link, ""), [])


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("source=Function", "“Function” is not one of Constant"),
        ("source=Table&times=0,1", "A number is needed"),
        ("source=Table&times=1,0&levels=1,1", "Times must rise"),
        ("inlet=third&velocity=-1", "third-type inlet needs a velocity above 0"),
        ("velocity=0&kind=flux", "Flux concentration needs a velocity above 0"),
        ("length=1&x=1.5", "The column ends at 1"),
    ],
)
def test_what_a_column_cannot_be_is_reported(bad, message):
    (note,) = read(f"model=Column&{bad}")[1]
    assert message in note


def test_a_link_with_pins_units_and_switches_opens_whole():
    link = (
        "model=Model1&velocity=2&dispersion=0.3&retardation=1&c0=4&ci=0&x=1&t=2&relative=1"
        "&pore_volumes=1&fill=1&present=1&advection=1&tracer=1&length_unit=cm"
        "&concentration_unit=%C2%B5g%2FL&pin1=retardation:3"
        "&pin4=model:Column;decay:0.1;source:Table;inlet:third;times:0,1;levels:2,0"
        ";interpolation:step;length:5;x:4;t:3;kind:flux"
        "&x_axis=0,3&cx_axis=0,2&t_axis=0,5&ct_axis=0,2&format=1"
    )
    scene, notes = read(link)
    assert (write_link(scene), notes) == ((link, ""), [])
    follower, fixed = (pin.beside(scene.live) for pin in scene.pins.values())
    assert (follower.settings.model.retardation, follower.settings.model.c0, follower.t) == (
        3,
        4,
        2,
    )
    assert (fixed.settings.model.source.levels, fixed.settings.model.velocity, fixed.x) == (
        (2, 0),
        2,
        4,
    )
    assert scene.units.of("M/L³") == "µg/L"


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("pin1=dispersion:-1", "Dispersion must be greater than 0"),
        ("pin1=colour:red", "Model1 has no “colour”"),
        ("pin1=model:Model3", "elocity must be greater than 0"),
        ("pin1=times:1", "needs both times and levels"),
        ("pin9=velocity:1", "no such setting"),
        ("pore_volumes=1", "towards x"),
        ("time_unit=$$x$$", "no $"),
    ],
)
def test_a_bad_pin_or_switch_is_reported(bad, message):
    scene, (note,) = read(f"model=Model1&velocity=-1&{bad}&pin2=c0:2")
    assert message in note
    assert list(scene.pins) == [2]


def test_the_page_opens_on_a_plain_tracer():
    for query in ("", "page=glossary", "present=1", "dispersivity=2"):
        model = read(query)[0].settings.model
        assert (model.retardation, model.decay, model.source_decay) == (1, 0, 0)


@pytest.mark.parametrize("query", ["velocity=1", "x=2", "pin1=c0:2", "t_axis=0,9&format=1"])
def test_a_format_1_link_without_a_model_keeps_its_meaning(query):
    scene, notes = read(query)
    model = scene.settings.model
    assert (model.retardation, model.dispersion, model.duration) == (2, 0.02, 3.5)
    assert (model.decay, model.source_decay, scene.x, scene.t, notes) == (0.02, 0.06, 2, 5, [])


def test_the_soil_of_a_format_1_link_does_not_set_r():
    scene, _ = read("model=Model1&retardation=2&bulk_density=1.6&distribution=0.5&porosity=0.4")
    assert scene.settings.model.retardation == 2
    assert {"distribution=0.5", "format=1"} <= set(write_link(scene)[0].split("&"))


def test_a_format_2_link_opens_whole_and_is_written_back_unchanged():
    link = (
        "model=Model4&c0=50&duration=365&source_decay=0&velocity_from=gradient&retardation_from=koc"
        "&dispersion_from=dispersivity&decay_from=half_life&conductivity=10&gradient=0.01"
        "&porosity=0.25&koc=100&foc=0.002&bulk_density=1.5&dispersivity=2&diffusion=0.1"
        "&half_life=400&x=120&t=900&limit=0.005&length_unit=m&time_unit=d&pin1=velocity:1"
        "&x_axis=0,300&cx_axis=0,60&t_axis=0,2000&ct_axis=0,60&format=2"
    )
    scene, notes = read(link)
    assert (dict(parse_qsl(write_link(scene)[0])), notes) == (dict(parse_qsl(link)), [])
    model, pinned = scene.settings.model, scene.pins[1].settings.model
    assert [model.velocity, model.retardation, model.dispersion, model.decay] == pytest.approx(
        [0.4, 2.2, 0.9, 0.693147 / 400]
    )
    assert [pinned.velocity, pinned.dispersion] == pytest.approx([1, 0.9])


def test_a_link_that_gives_d_twice_says_which_counts():
    scene, (note,) = read("model=Model1&velocity=3&dispersion=9&dispersivity=2")
    assert scene.settings.model.dispersion == 6
    assert "“dispersion” was left out" in note


def test_tracking_keys_earn_no_note_and_change_nothing():
    scene, notes = read("velocity=2&utm_source=mail&fbclid=IwAR0&gclid=x&mc_eid=1")
    assert notes == []
    assert write_link(scene) == write_link(read("velocity=2")[0])
