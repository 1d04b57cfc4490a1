"""What all charts share. They are inline SVG, about as wide as a phone, in Okabe and Ito's colours."""

import io
import re
from collections.abc import Collection, Iterator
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
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from esot.arrays import Array
from esot.geography.counties import State

COLOURS = ("#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#000000")
MARKERS = "osD^vPX"
DASHES = ("-", "--", ":", "-.")
GREY = "#666666"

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
        made = Chart(figure, list(figure.subplots(len(rows), sharex=True, height_ratios=rows, squeeze=False)[:, 0]))
        yield made
        file = io.StringIO()
        figure.savefig(file, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    size, body = re.search(r'(viewBox="[^"]*")[^>]*>(.*)', file.getvalue(), re.DOTALL).groups()  # type: ignore[union-attr]
    body = re.sub(r' id="(?![mph][0-9a-f]{10}")[^"]*"|<style.*?</style>', "", body, flags=re.DOTALL)
    body = re.sub(r"; font-family: [^;\"]*|(?<=\dpx) '[^;\"]*sans-serif", "", body)
    made.svg = Markup(f'<svg role="img" aria-label="{escape(description)}" {size}>{body}')


def time_axis(ax: Axes, zone: str, ticks: int = 6) -> None:
    local = ZoneInfo(zone)
    low, high = ax.get_xlim()
    ax.xaxis.set_major_locator(dates.DayLocator(interval=max(1, int(np.ceil((high - low) / ticks))), tz=local))
    ax.xaxis.set_major_formatter(dates.DateFormatter("%a\n%d %b", tz=local))


def county_map(
    state: State, values: Array, region: Collection[str], label: str, top: float = 100, height: float = 3.0
) -> Markup:
    """Counties shaded by ``values[county]`` (NaN is blank), with those whose FIPS is in ``region`` outlined."""
    chosen = [at for at, fips in enumerate(state.fips) if fips in region]
    with chart(f"Map of counties: {label}", height=height) as made:
        parts, owners = shapely.get_parts(state.outlines, return_index=True)
        rings = [shapely.get_coordinates(part.exterior) for part in parts]
        colours = matplotlib.colormaps["Blues"].with_extremes(bad="#eeeeee")
        shades = PolyCollection(
            rings, array=np.ma.masked_invalid(values[owners]), cmap=colours, edgecolors="#999999", linewidths=0.3
        )
        shades.set_norm(BoundaryNorm(np.linspace(0, top, 11), colours.N, clip=True))
        made.ax.add_collection(shades)
        outlined = [ring for ring, owner in zip(rings, owners, strict=True) if owner in chosen]
        made.ax.add_collection(PolyCollection(outlined, facecolors="none", edgecolors="black", linewidths=0.8))
        halo = [patheffects.withStroke(linewidth=2, foreground="white")]
        for at in chosen if len(chosen) <= 12 else ():
            made.ax.text(
                state.centres[at, 0],
                state.centres[at, 1],
                f"{values[at]:.0f}",
                ha="center",
                va="center",
                size=8.5,
                weight="bold",
                path_effects=halo,
            )
        made.ax.autoscale_view()
        made.ax.margins(0.01)
        made.ax.set_aspect(1 / np.cos(np.radians(state.centres[:, 1].mean())))
        made.ax.set_axis_off()
        bar = made.figure.colorbar(shades, ax=made.ax, label=label, shrink=0.85, ticks=np.linspace(0, top, 6))
        bar.minorticks_off()
    return made.svg
