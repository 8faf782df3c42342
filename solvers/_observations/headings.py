"""What the words above a column say about it."""

import re
from enum import IntEnum


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-zà-ÿ])(?:{pattern})(?![a-zà-ÿ])", re.IGNORECASE)


PORE_VOLUMES = _words(r"pore.?vol\w*|porenvol\w*|vol\w* de por\w*|pvs?|v ?/ ?v_?[0op]")
TIME_OF_DAY = _words(r"clock\w*|time.of.day|uhr(?:zeit)?|heure|hora|h?h[.:]?mm(?:[.:]?ss)?")
# These name a time beyond doubt, unlike T, h or Min.
TIME_WORD = _words(
    rf"(?:date|run|sampl[a-z]+)?time\w*|elapsed|date|datum|fecha|\w*zeit|temps|tiempo|tempo|tijd"
    rf"|{PORE_VOLUMES.pattern}|{TIME_OF_DAY.pattern}"
)
TIME = _words(
    rf"{TIME_WORD.pattern}"
    r"|^(?:t|days?|hours?|minutes?|seconds?|years?|mins?|secs?|hrs?|(?-i:[shd])$)(?!.*(?:°|deg))"
)
ELAPSED = _words(
    r"elapsed|duration|run.?time|stopwatch"
    r"|(?:since|after|post|from)[ _-]?(?:start|inj\w*|release|spike|dos\w+)"
)
OTHER_TIME = re.compile(
    r"retention|^ret\b|analy[sz]|determin|date measured|^time.?(step|level|point|index)", re.I
)
DEPTH = _words(r"depth|tiefe|profondeur|profundidad|diepte|^z")
PLACE = _words(
    rf"dist(?:ance)?|position|abstand|^x|{DEPTH.pattern}"
    r"|^(?:height|elevation|mid.?point|length|interval|layer)(?=[ _(\[]+[cm]?m\b)"
)
VOLUME = _words(r"vol(?:ume[ns]?)?(?!.*/)|^v(?=[ _(\[]+m?l\b)|(?<=[(\[])ml(?=[)\]])|^ml$")
RELATIVE = _words(r"c ?(?:/|_over_) ?c_?[0o₀]|c_?rel\w*|rel(?:ative|\.)?[ _]?conc\w*")
COUNTER = re.compile(
    r"#|no\.?|(lfd\.? ?)?nr\.?|n|i|id|index|row|rec(ord)?|step|cell|node|shift|sim|soln|scan"
    r"|t-?level|count(er)?"
    r"|(sample|vial|tube|fraction|bottle|obs|record|reading|point)[ _]?(no\.?|nr\.?|number|id|#)"
    r"|sample|vial|tube|fraction|bottle|point",
    re.IGNORECASE,
)
# Such a column tells curves apart even if their times do not overlap.
IDENTIFIER = _words(
    r"column|col|säule|colonne|columna|port|site|station|location|core|lysimeter"
    r"|(?:well|bore(?:hole)?)(?:name|id)?|constituent|determinand|parameter"
    r"|species|solute|analyte|treatment|rep(?:licate)?|series|curve|exp(?:eriment)?"
    rf"|{PLACE.pattern}"
)
# One of these may also take over from another amid a curve.
INSTRUMENT = _words("sensor|probe|channel")
SOLUTE_LABEL = re.compile(r"tracer|dye|salt", re.IGNORECASE)
_INFLOW, _OUTFLOW = "in(?:fluent|flow|let|put)|feed|zulauf", "out(?:flow|let|put)|effluent|ablauf"
INFLOW_ROW = re.compile(rf"in|inf|{_INFLOW}|source", re.IGNORECASE)
# "In" before a unit, as in conc_in_mg_L, is only a preposition.
INFLOW = _words(rf"(?:^c(?:onc)?)?in(?![ _][a-zµμ%])|^c_?(?:0|top)|{_INFLOW}")
OUTFLOW = _words(rf"^c_?(?:out|bot|eff)|out|eff|{_OUTFLOW}|obs(?:erved)?|meas(?:ured)?|^c\(t\)")
UNIT_COLUMN = re.compile(r"units?|einheit|unité|unidad", re.IGNORECASE)
START = _words(r"inj\w*|start\w*|spike\w*|pulse|added|tracer|dye")

_CONCENTRATION = _words(
    rf"[ck]on[cz](?!entric)\w*|{RELATIVE.pattern}|^c_?(?:out|bot|eff|obs|in|top)|^c"
    r"|tracer|dye|bromide?|^obs(?:erved)?$"
)
_CONCENTRATION_UNIT = _words(
    r"[mµμunp]?(?:g|mol|eq)[/_ ]?(?:[md]?l|[cd]?m\^?[3³]|kgw?)|[mµμun]mol|pp[mbt]|m/l\^?3"
    r"|(?-i:[mµμun]M)"
)
_SOLUTE = _words(
    rf"{_CONCENTRATION_UNIT.pattern}|chloride|nitrate|iodide|tritium|deuterium|boron|uranine?"
    r"|fluorescein|rhodamine?|rwt|salt|nacl|[kl]i?br|kcl|br|cl|no3|so4|nh4|po4|3h|d2o"
    r"|doc|(?-i:^K\+?$|Na|Ca|Mg|Li|Sr|Cs|Cd|Zn|Cu|Pb|Cr|Fe|Mn|Ni)"
)
_SIGNAL = _words(
    r"(?:sp)?cond(?:uctivity|uctance)?|leitf\w*|ec|[mµμud]?s/c?m|abs(?:orbance)?|fluor\w*|rfu"
    r"|signal|intensity|counts|[cd]pm|activity|uv|mau"
)
# Sondes log these beside whatever they are there to measure.
_ALSO_LOGGED = _words(r"[or]?do|oxygen|sal(?:inity)?|tds|dissolved solids")
# A heading that ends so is for an amount of the tracer, and not for its concentration.
_AMOUNT = re.compile(
    r"[ _](?:volume|flow|rate|flux|mass|weight|load|recovery|recovered|leached)\s*(?:[(\[].*)?$"
    r"|[ _][(\[]?(?:ml|[mk]?g|(?:m?l|1)/\w+|kg/ha)[)\]]?$",
    re.IGNORECASE,
)
# These say something about a concentration without being the measured one.
_DERIVED = _words(
    r"sd|se|std\w*|standards?|err\w*|uncert\w*|sigma|blank|background|sum|cum\w*|fit(?:ted)?"
    r"|model\w*|simul\w*|calc\w*|pred\w*|resi\w*|dual|sorb\w*|flag|qc|limit|initial|stock"
)
_OTHER_QUANTITY = _words(
    r"ph|pe|eh|temp(?:eratur\w*)?|°\w*|deg\w*|batt\w*|pressure|[khm]?pa|m?bar|psi|flow\w*|flux|rate"
    r"|^q|^cv[a-z]*|discharge|weight|tare|gross|mass|vol(?:ume[ns]?)?|head|theta|moisture"
    r"|water|hydraulic|turbidity|velocity|level(?= ?[(\[][cm]?m)|charge|pct_err|serial"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|\S*[/%°]\S*|-|s|secs?|min|h|hrs?|d|days?|[cmµu]?m|m?l|[mk]?g|pp[mb]|m?v|k?pa"
    r"|seconds|minutes|hours|grams|\w+ per \w+|(?:hh?:)?mm:ss|hh?:mm|deg ?[cf]"
    r"|volts?|psi|m?bar|[nf][tn]u|mau|(?-i:TS|RN|Smp|Avg)",
    re.IGNORECASE,
)
_TIME_UNITS = {
    "s": _words("s|secs?|seconds?"),
    "min": _words("mins?|minutes?"),
    "h": _words("h|hrs?|hours?"),
    "d": _words("d|days?"),
    "y": _words("y|yrs?|years?"),
}
_BRACKETED = re.compile(r"(?<!\bc)\(([^()]*)\)\s*$|\[([^][]*)\]\s*$")
_TRAILING_UNIT = re.compile(
    r"(?:[ _,/]+|^)(s|secs?|seconds|mins?|minutes|h|hrs?|hours|d|days?|yrs?|years|[cmk]?m|ft|m?l"
    r"|[dmµμun]?(?:g|mol|s|eq)[/_](?:[md]?l|kgw?|c?m[3³]?)|[mµμun]m(?:ol)?|pp[mbt]|mv)$",
    re.IGNORECASE,
)


class Likelihood(IntEnum):
    """How much a heading speaks for its column being the measured concentration."""

    UNRELATED = 0
    UNKNOWN = 1
    SIGNAL = 2
    SOLUTE = 3
    CONCENTRATION = 4


def likelihood(name: str) -> Likelihood:
    if _DERIVED.search(name):
        return Likelihood.UNRELATED
    says_so = re.search(r"[ck]on[cz]|^c[ _]flux", name, re.I) or RELATIVE.search(name)
    if _AMOUNT.search(name) and not (says_so or _CONCENTRATION_UNIT.search(name)):
        return Likelihood.UNRELATED
    if _ALSO_LOGGED.search(name):
        return Likelihood.SIGNAL
    if _CONCENTRATION.search(name):
        return Likelihood.CONCENTRATION
    if re.search(r"flux|(?<![a-z])(?:flow)?rate|hydraulic|/[dhst]\b", name, re.IGNORECASE):
        return Likelihood.UNRELATED
    if _SOLUTE.search(name) and not is_coordinate(name) and not re.search("mass", name, re.I):
        return Likelihood.SOLUTE
    if _SIGNAL.search(name):
        return Likelihood.SIGNAL
    if _OTHER_QUANTITY.search(name) or is_coordinate(name):
        return Likelihood.UNRELATED
    return Likelihood.UNKNOWN


def is_concentration(name: str) -> bool:
    return likelihood(name) > Likelihood.UNKNOWN


def is_coordinate(name: str) -> bool:
    return bool(TIME.search(name) or PLACE.search(name))


def is_distance(name: str) -> bool:
    return bool(PLACE.search(name) and not TIME.search(name))


def are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [c for c in filled if _UNIT.fullmatch(c) or all(map(_UNIT.fullmatch, c.split()))]
    return len(units) > 0.6 * len(filled)


def time_unit(name: str) -> str:
    """The unit of a heading such as "Time (min)", as `Observations.time_unit` spells it."""
    if PORE_VOLUMES.search(name):
        return "pore volumes"
    if VOLUME.search(name) and not TIME_WORD.search(name):
        return "volume"
    named = [unit for unit, spellings in _TIME_UNITS.items() if spellings.search(name)]
    return named[0] if len(named) == 1 else ""


def unit(name: str) -> str:
    """The unit as a heading such as "Br (mg/L)" or "time_h" spells it, or nothing."""
    name = re.sub(r"[ _]per[ _]", "/", name[-200:])
    if match := _BRACKETED.search(name):
        spelled = (match[1] or match[2] or "").strip()
        # Brackets also hold a serial number, number a column, as in Conc(1..NS), or place it.
        is_no_unit = re.fullmatch(r"-|\d+\.\.\w+|[\d. ]+([cm]?m)?|.*(\d{5}|S/N|#).*", spelled)
        return unit(name[: match.start()].rstrip()) if is_no_unit else spelled
    match = _TRAILING_UNIT.search(name)
    # In "Br 10 cm" the length says where the solute was measured.
    if (
        not match
        or len(name) == 1
        or (name[: match.start()][-1:].isdecimal() and match[1] in ("cm", "m", "mm"))
    ):
        return ""
    return match[1]
