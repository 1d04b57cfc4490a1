"""What one recipient knows from the alerts that it has had."""

from datetime import datetime
from typing import Self

from pydantic import BaseModel, ConfigDict


class Heard(BaseModel):
    """What the alerts have said of a region.

    ``places`` would be open after the order that stands, and ``shelters`` are the buildings that it has yet to
    open. Both are empty once it has been carried out. ``emergencies`` are by kind and county, like
    "evacuation 37021". ``flood_cause`` is kept while floods set a floor under the order. ``exposed`` are open
    buildings in a zone that may flood.
    """

    model_config = ConfigDict(frozen=True)

    title: str = ""
    places: int = 0
    shelters: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    emergencies: tuple[str, ...] = ()
    flood_cause: str = ""
    exposed: tuple[str, ...] = ()
    is_overfull: bool = False

    def without_order(self) -> Self:
        return self.model_copy(update={"places": 0, "shelters": ()})


class Told(BaseModel):
    """What the alerts have said on one subject. ``lapsed_at`` is when they said that there is no advice.

    ``forecast_at`` is the time of the forecast against which the orders were last weighed.
    ``classes`` are all that the first format knew of each region's order. The next briefing turns them into places.
    """

    model_config = ConfigDict(frozen=True)

    regions: dict[str, Heard] = {}
    lapsed_at: datetime | None = None
    forecast_at: datetime | None = None
    classes: dict[str, int] = {}
