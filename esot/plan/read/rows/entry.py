"""What is known of one row of a plan."""

from collections import defaultdict
from dataclasses import dataclass, field

from esot.files.tables import Row
from esot.plan.read.rows.coordinates import Point

Given = defaultdict[str, str]  # a row's cells by role, empty for a role that it gives nothing for


@dataclass(slots=True)
class Entry:
    """A row with its county's position in the state. Later steps add the rest.

    ``places`` is by class, and is empty for a row that gives none, whose demand still counts.
    """

    row: Row
    given: Given
    county: int
    county_name: str
    point: Point | None = None
    is_total: bool = False
    name: str = ""
    region: str | None = None
    places: dict[int, int] = field(default_factory=dict)
    is_special_needs: bool = False  # if so, its places are not general capacity

    @property
    def total(self) -> int:
        return sum(self.places.values())

    @property
    def label(self) -> str:
        """How a notice names the shelter."""
        return f"{self.name}, {self.county_name}" if self.name else self.county_name
