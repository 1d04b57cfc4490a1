"""The sizes of type at which a briefing's summary fits one printed page, Letter or A4."""

from collections.abc import Sequence
from dataclasses import dataclass

from esot.advice.results import Briefing, RegionAdvice
from esot.reports.briefing.tables import flagged_order, region_line

# The most lines that a page holds at each spacing of briefing.css. "dense" holds Florida's 67 counties.
_MOST_LINES = {"roomy": 16, "close": 36}
_LARGEST_POINTS = 7.2
_TEXT_WIDTH_POINTS = 505  # of A4, less its margins and the cells' padding
_LETTER_WIDTH = 0.52  # of the type's size, in Arial
_LONGEST_NAME = 20  # the rest is cut


@dataclass(frozen=True)
class PrintSize:
    spacing: str
    points: float


def print_size(regions: Sequence[RegionAdvice], briefing: Briefing) -> PrintSize:
    """A line that wrapped would take the room of two, so long lines get smaller type."""
    spacing = next((name for name, most in _MOST_LINES.items() if len(regions) <= most), "dense")
    rows = [_printed_cells(region, briefing) for region in regions]
    letters = sum(max(map(len, column)) for column in zip(*rows, strict=True))
    fitting = _TEXT_WIDTH_POINTS / (_LETTER_WIDTH * max(letters, 1))
    return PrintSize(spacing, round(min(fitting, _LARGEST_POINTS), 1))


def _printed_cells(region: RegionAdvice, briefing: Briefing) -> tuple[str, ...]:
    line = region_line(region, briefing)
    name = line.region[:_LONGEST_NAME]
    return name, flagged_order(region), line.people, line.places_open, line.warning, line.change
