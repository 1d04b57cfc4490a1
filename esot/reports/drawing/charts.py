"""What all charts share. They are inline SVG, about as wide as a phone, in Okabe and Ito's colours."""

import io
import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

import matplotlib
import numpy as np
import shapely
from markupsafe import Markup, escape
from matplotlib import dates, patheffects
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from esot.arrays import Array
from esot.geography.counties import State

COLOURS = ("#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#000000")
MARKERS = "osD^vPX"
DASHES = ("-", "--", ":", "-.")
GREY = "#666666"
PALE = "#eeeeee"

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "font.family": "sans-serif",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.columnspacing": 1.0,
    "svg.fonttype": "none",
    "text.parse_math": False,  # names from users' files stay text
}
_NO_METADATA = {"Creator": None, "Date": None, "Format": None, "Type": None}
_MOST_LABELLED_COUNTIES = 12

_SVG_ROOT = re.compile(r'(viewBox="[^"]*")[^>]*>(.*)', re.DOTALL)
# Only markers, clip paths and hatches are referred to by id. The other ids would repeat from chart to chart.
_UNUSED_ID = re.compile(r' id="(?![mph][0-9a-f]{10}")[^"]*"')
_STYLE_SHEET = re.compile(r"<style.*?</style>", re.DOTALL)
_FONT_FAMILY = re.compile(r"; font-family: [^;\"]*|(?<=\dpx) '[^;\"]*sans-serif")


@dataclass
class Chart:
    """``svg`` is ready once the ``chart`` block has ended."""

    figure: Figure
    axes: list[Axes]
    svg: Markup = Markup()

    @property
    def ax(self) -> Axes:
        return self.axes[0]

    def legend(self, columns: int = 3) -> None:
        self.figure.legend(loc="outside upper center", ncols=columns)


@contextmanager
def chart(description: str, width: float = 4.6, height: float = 3.0, rows: tuple[float, ...] = (1,)) -> Iterator[Chart]:
    """``description`` is what a screen reader says; ``rows`` are the relative heights of stacked plots."""
    with matplotlib.rc_context(_STYLE | {"svg.hashsalt": description}):
        figure = Figure(figsize=(width, height), layout="constrained")
        grid = figure.subplots(len(rows), sharex=True, height_ratios=rows, squeeze=False)
        made = Chart(figure, list(grid[:, 0]))
        yield made
        file = io.StringIO()
        FigureCanvasSVG(figure).print_svg(file, metadata=_NO_METADATA)  # savefig would draw everything twice
    made.svg = _inline(file.getvalue(), description)


def _inline(document: str, description: str) -> Markup:
    """An SVG file as an element that takes its size and its font from the page."""
    root = _SVG_ROOT.search(document)
    assert root, "matplotlib's SVG has a viewBox"
    view_box, body = root.groups()
    for unwanted in (_UNUSED_ID, _STYLE_SHEET, _FONT_FAMILY):
        body = unwanted.sub("", body)
    return Markup(f'<svg role="img" aria-label="{escape(description)}" {view_box}>{body}')


def series_style(at: int) -> tuple[str, str]:
    """The colour and the marker of a chart's series. They repeat when they run out."""
    return COLOURS[at % len(COLOURS)], MARKERS[at % len(MARKERS)]


def count_axis(ax: Axes, intervals: int = 4) -> None:
    """A few ticks along the bottom, in whole numbers with thousands separators."""
    ax.locator_params(axis="x", nbins=intervals)
    ax.xaxis.set_major_formatter("{x:,.0f}")


def row_axis(ax: Axes, labels: Sequence[str]) -> None:
    """Rows 0, 1, ... from the top down."""
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.5, -0.5)


def time_axis(ax: Axes, zone: str, ticks: int = 6) -> None:
    local = ZoneInfo(zone)
    first_day, last_day = ax.get_xlim()
    days_per_tick = max(1, math.ceil((last_day - first_day) / ticks))
    ax.xaxis.set_major_locator(dates.DayLocator(interval=days_per_tick, tz=local))
    ax.xaxis.set_major_formatter(dates.DateFormatter("%a\n%d %b", tz=local))


def county_map(
    state: State, values: Array, region: Collection[str], label: str, top: float = 100, height: float = 3.0
) -> Markup:
    """Counties shaded by ``values[county]`` (NaN is blank), with those whose FIPS is in ``region`` outlined."""
    chosen = [at for at, fips in enumerate(state.fips) if fips in region]
    parts, owners = shapely.get_parts(state.outlines, return_index=True)
    rings = [shapely.get_coordinates(part.exterior) for part in parts]
    chosen_rings = [ring for ring, owner in zip(rings, owners, strict=True) if owner in chosen]
    middle_latitude = np.radians(state.centres[:, 1].mean())

    with chart(f"Map of counties: {label}", height=height) as made:
        shades = _shades(rings, values[owners], top)
        outlines = PolyCollection(chosen_rings, facecolors="none", edgecolors="black", linewidths=0.8)
        made.ax.add_collection(shades)
        made.ax.add_collection(outlines)
        if len(chosen) <= _MOST_LABELLED_COUNTIES:
            _write_values(made.ax, state.centres[chosen], values[chosen])
        made.ax.autoscale_view()
        made.ax.margins(0.01)
        made.ax.set_aspect(1 / np.cos(middle_latitude))
        made.ax.set_axis_off()
        bar = made.figure.colorbar(shades, ax=made.ax, label=label, shrink=0.85, ticks=np.linspace(0, top, 6))
        bar.minorticks_off()
    return made.svg


def _shades(rings: list[Array], values: Array, top: float) -> PolyCollection:
    """The rings filled in ten steps of blue, from 0 to ``top``."""
    colours = matplotlib.colormaps["Blues"].with_extremes(bad=PALE)
    known_values = np.ma.masked_invalid(values)
    shades = PolyCollection(rings, array=known_values, cmap=colours, edgecolors="#999999", linewidths=0.3)
    steps = np.linspace(0, top, 11)
    shades.set_norm(BoundaryNorm(steps, colours.N, clip=True))
    return shades


def _write_values(ax: Axes, centres: Array, values: Array) -> None:
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    for (longitude, latitude), value in zip(centres, values, strict=True):
        text = f"{value:.0f}"
        ax.text(longitude, latitude, text, ha="center", va="center", size=8.5, weight="bold", path_effects=halo)
