"""How a storm stands at a pass: what every recipient is to be brought up to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto

from esot.advice.results import Briefing


class Footing(Enum):
    """What a storm's advice has to go on."""

    SETTLED = auto()
    AWAITING_GIS = auto()  # the advisory's text is out, and its GIS will give other chances
    AWAITING_TABLE = auto()  # a new storm has no chances yet
    AWAITING_ALERTS = auto()  # only floods are left to advise on, and the Weather Service has just fallen silent
    LAPSED = auto()  # there should be a forecast, and is none
    ENDED = auto()  # NHC forecasts no more wind; floods and head counts may go on


@dataclass(frozen=True)
class Standing:
    """``report`` is the name of the briefing's file, and ``lapse`` says why there is no advice.

    ``fall_reasons`` give, by region, the reason for its latest fall, which a recipient may have missed.
    ``buildings`` are the names in the plan, if they are known.
    """

    briefing: Briefing
    footing: Footing = Footing.SETTLED
    report: str | None = None
    lapse: str = ""
    gis_due_at: datetime | None = None
    fall_reasons: Mapping[str, str] = field(default_factory=dict)
    buildings: frozenset[str] | None = None

    @property
    def is_complete(self) -> bool:
        """Whether every region's order can be given. Otherwise only what is urgent is, and the rest stands."""
        return self.footing in (Footing.SETTLED, Footing.ENDED)
