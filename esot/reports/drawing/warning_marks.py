"""How watches and warnings are drawn: a warning is solid and a watch is not, so that neither needs colour."""

from markupsafe import Markup

from esot.reports.briefing.text.warning_sentences import warning_name
from esot.reports.drawing.svg import BLUE, INK, Key, tag

_STORM_BLUE = "#7fb2e5"
_WAVE = "M4 9q4-5 8-2t8-2"  # a stretch of coast
WIND_FILLS = {
    "hurricane_warning": INK,
    "tropical_storm_warning": _STORM_BLUE,
    "hurricane_watch": "url(#hurricane-watch)",
    "tropical_storm_watch": "url(#storm-watch)",
}
SURGE_FILLS = {"surge_warning": INK, "surge_watch": "#fff"}


def patterns() -> Markup:
    """The fills that are not plain. A page holds them once, for all of its pictures."""
    return tag(
        "defs",
        _pattern("hurricane-watch", 4, "#fff", tag("rect", width=2, height=4, fill=INK), turn=-45),
        _pattern("storm-watch", 4, "#fff", tag("rect", width=1.6, height=4, fill=_STORM_BLUE), turn=-70),
        _pattern("dots", 5, "#fff6d6", tag("circle", cx=2.5, cy=2.5, r=0.9, fill="#7a6200"), turn=45),
        _pattern("grid", 5, "#e3f1fa", tag("path", d="M0 2.5h5M2.5 0v5", stroke=BLUE, stroke_width=0.8), turn=0),
    )


def _pattern(name: str, size: float, ground: str, mark: Markup, turn: int) -> Markup:
    tile = tag("rect", width=size, height=size, fill=ground)
    placing = {"patternUnits": "userSpaceOnUse", "patternTransform": f"rotate({turn})"}
    return tag("pattern", tile, mark, id=name, width=size, height=size, **placing)


def surge_mark(kind: str, x: float, y: float) -> Markup:
    edge = "#fff" if kind == "surge_warning" else INK
    return tag("path", d=f"M{x:.1f} {y - 5:.1f}l5 8.5h-10z", fill=SURGE_FILLS[kind], stroke=edge, stroke_width=0.9)


def warning_key(kind: str) -> Key:
    label = warning_name(kind).capitalize()
    if kind in SURGE_FILLS:
        return Key(surge_mark(kind, 12, 8), label)
    band = tag("path", d=_WAVE, fill="none", stroke=WIND_FILLS[kind], stroke_width=7, stroke_linecap="round")
    return Key(band, label)
