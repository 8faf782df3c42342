"""Reading a site's files in a worker, and the words for the reader's options."""

from msgspec.structs import replace

from app._lab.site.state import SiteReading
from solvers import WellFile

# In the order in which the reader meets them.
OPTIONS = {
    "sheet": "Sheet",
    "table": "Table",
    "layout": "Layout",
    "well_column": "Well",
    "time_column": "Date or time",
    "analyte_column": "Analyte’s name",
    "result_column": "Result",
    "unit_column": "Result’s unit",
    "flag_column": "Flag, such as U",
    "analyte": "Analyte",
    "decimal": "Decimal mark",
    "date_order": "Order of dates",
    "unit": "Unit of results",
    "time_unit": "Unit of time",
    "detection_limit": "Limit of a bare ND",
    "places_sheet": "Sheet of places",
    "places_well_column": "Well of a place",
    "x_column": "x, or easting",
    "y_column": "y, or northing",
    "z_column": "Depth z",
    "coordinates": "Places are",
    "length_unit": "Unit of places",
}
_ORDER = list(OPTIONS)
OF_PLACES = _ORDER[_ORDER.index("places_sheet") :]
# What each option gives a new meaning, and so starts afresh.
AFRESH = {
    **{option: _ORDER[index:] for index, option in enumerate(_ORDER[:3])},
    **dict.fromkeys(("analyte_column", "result_column"), ("analyte", "unit", "detection_limit")),
    "analyte": ("unit", "detection_limit"),
    "time_column": ("date_order", "time_unit"),
    "places_sheet": OF_PLACES,
}
_ROWS, _CELLS, _CHARACTERS = 6, 14, 30


def read(results: bytes, places: bytes, options: dict[str, str]) -> SiteReading:
    try:
        preview = WellFile(results, places).preview(**options)
    except ValueError as error:
        return SiteReading(problem=str(error))
    rows = [[cell[:_CHARACTERS] for cell in cells[:_CELLS]] for *_, cells in preview.rows[:_ROWS]]
    met = SiteReading(preview.possible, preview.chosen, rows, preview.refusal)
    if asked := preview.question:
        return replace(met, problem=asked.question, asked=asked.option, choices=asked.choices)
    if not (wells := preview.wells):
        return met
    index = {name: i for i, name in enumerate(dict.fromkeys(wells.well))}
    given = {name: dict(zip("xy", wells.places.get(name, ()), strict=False)) for name in index}
    for name in wells.depths.keys() & given:
        given[name]["z"] = wells.depths[name]
    return replace(
        met,
        names=list(index),
        well=[index[name] for name in wells.well],
        time=wells.time.tolist(),
        c=wells.concentration.tolist(),
        non_detect=wells.non_detect.tolist(),
        has_dates=wells.has_dates,
        analyte=wells.analyte,
        units=(wells.length_unit, wells.time_unit, wells.unit),
        places={name: {axis: float(at) for axis, at in own.items()} for name, own in given.items()},
        on_map=wells.on_map,
        notes=wells.notes,
    )
