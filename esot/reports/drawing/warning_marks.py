"""How watches and warnings are drawn: a warning is solid and a watch is not, so that neither needs colour."""

from typing import NamedTuple

from markupsafe import Markup

from esot.reports.briefing.text.warning_sentences import warning_name
from esot.reports.drawing.svg import BLUE, GREY, INK, Key, area_key, tag


class Mark(NamedTuple):
    """``path`` starts from the mark's middle."""

    path: str
    fill: str
    edge: str


_HURRICANE_RED = "#d9463e"
_STORM_BLUE = "#8fbdea"
_SURGE_PURPLE = "#43135a"
_FLOOD_GREEN = "#075c2a"
_TRIANGLE = "m0-4.6l4.6 8h-9.2z"
_DISC = "m-3.3 0a3.3 3.3 0 1 0 6.6 0a3.3 3.3 0 1 0-6.6 0z"
_DIAMOND = "m0-6.5l6.5 6.5l-6.5 6.5l-6.5-6.5z"
_CROSS = "m-1.5-4.5h3v3h3v3h-3v3h-3v-3h-3v-3h3z"
_KEY_SCALE = "translate(12 7) scale(1.3)"

WIND_FILLS = {
    "hurricane_warning": _HURRICANE_RED,
    "tropical_storm_warning": _STORM_BLUE,
    "hurricane_watch": "url(#hurricane-watch)",
    "tropical_storm_watch": "url(#storm-watch)",
}
MARKS = {
    "flash_flood_emergency": Mark(_DIAMOND, INK, "#ffd400"),
    "surge_warning": Mark(_TRIANGLE, _SURGE_PURPLE, "#fff"),
    "evacuation": Mark(_CROSS, "#ffd400", INK),
    "flash_flood_warning": Mark(_DISC, _FLOOD_GREEN, "#fff"),
    "surge_watch": Mark(_TRIANGLE, "#fff", _SURGE_PURPLE),
    "flood_watch": Mark(_DISC, "#fff", _FLOOD_GREEN),
}


def patterns() -> Markup:
    """The fills that are not plain. A page holds them once, for all of its pictures."""
    return tag(
        "defs",
        _pattern("hurricane-watch", 4, "#fff", tag("rect", width=2, height=4, fill=_HURRICANE_RED), turn=-45),
        _pattern("storm-watch", 4, "#fff", tag("rect", width=1.6, height=4, fill=_STORM_BLUE), turn=-70),
        _pattern("dots", 5, "#fff6d6", tag("circle", cx=2.5, cy=2.5, r=0.9, fill="#7a6200"), turn=45),
        _pattern("grid", 5, "#e3f1fa", tag("path", d="M0 2.5h5M2.5 0v5", stroke=BLUE, stroke_width=0.8), turn=0),
        _pattern("lacking", 4, "#fff", tag("rect", width=1, height=4, fill=GREY), turn=45),
    )


def _pattern(name: str, size: float, ground: str, mark: Markup, turn: int) -> Markup:
    tile = tag("rect", width=size, height=size, fill=ground)
    placing = {"patternUnits": "userSpaceOnUse", "patternTransform": f"rotate({turn})"}
    return tag("pattern", tile, mark, id=name, width=size, height=size, **placing)


def warning_mark(kind: str, x: float, y: float) -> Markup:
    mark = MARKS[kind]
    return tag("path", d=f"M{x:.1f} {y:.1f}{mark.path}", fill=mark.fill, stroke=mark.edge, class_=kind)


def warning_key(kind: str) -> Key:
    label = warning_name(kind).capitalize()
    if kind in WIND_FILLS:
        return area_key(WIND_FILLS[kind], label)
    return Key(tag("g", warning_mark(kind, 0, 0), transform=_KEY_SCALE), label)
