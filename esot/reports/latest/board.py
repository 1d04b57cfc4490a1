"""The latest briefing on each active storm, and how far it can be trusted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict

from esot.advice.results import Briefing
from esot.clock import HOUR, utc_text
from esot.nhc.products import STALE_AFTER

Status = Literal["advice", "no_advice", "no_storm"]

_SEASON = (5, 15), (11, 30)  # month and day
# A little over the time between passes, which some run hourly in season, and all run daily outside it.
_SILENCE_IN_SEASON = timedelta(minutes=70)
_SILENCE_OFF_SEASON = 25 * HOUR
_NOT_YET_ADVISED = "This storm is active, but no briefing on it has reached this page yet."


@dataclass(frozen=True)
class Shown:
    """``report`` is the name of the briefing's own page."""

    briefing: Briefing
    report: str | None = None

    @property
    def stale_at(self) -> datetime | None:
        """When its forecast becomes too old to go by."""
        briefing = self.briefing
        if not (briefing.regions and briefing.has_wind_forecast and briefing.published_at):
            return None
        return briefing.published_at + STALE_AFTER

    def as_of(self, now: datetime) -> "Shown":
        """A stale forecast's orders are withdrawn."""
        old = self.briefing
        if self.stale_at is None or now <= self.stale_at:
            return self
        reason = f"The latest forecast, from {utc_text(self.stale_at - STALE_AFTER)}, is too old to go by."
        return Shown(Briefing(old.storm, old.title, old.state, now, "no_advice", reason))

    def follows(self, other: "Shown") -> bool:
        """An advisory that turns up after its successor does not replace it."""
        own, others = self.briefing.published_at, other.briefing.published_at
        return own is None or others is None or own >= others


@dataclass(frozen=True)
class Area:
    """A region of the plan."""

    region: str
    title: str
    fips: tuple[str, ...]


class Board(BaseModel):
    """``trouble`` says what kept the last update from knowing how things stand.

    ``watched_at`` is the time of the watch's last pass, and ``watched_with`` stands for its plan and settings.
    """

    model_config = ConfigDict(frozen=True, ser_json_inf_nan="constants")

    state: str
    updated_at: datetime
    areas: tuple[Area, ...] = ()
    storms: dict[str, Shown] = {}
    trouble: str = ""
    watched_at: datetime | None = None
    watched_with: str | None = None

    def changed(self, **fields: object) -> Self:
        return self.model_copy(update=fields)

    def with_briefings(self, made: Iterable[Shown]) -> Self:
        storms = dict(self.storms)
        for shown in made:
            storm = shown.briefing.storm
            if storm and (storm not in storms or shown.follows(storms[storm])):
                storms[storm] = shown
        return self.changed(storms=storms)

    def with_only(self, active: Mapping[str, str]) -> Self:
        """``active`` gives each storm's title by its id. One with no briefing is shown as having no advice."""
        storms = {}
        for storm, title in active.items():
            unknown = Briefing(storm, title, self.state, self.updated_at, "no_advice", _NOT_YET_ADVISED)
            storms[storm] = self.storms.get(storm, Shown(unknown))
        return self.changed(storms=storms)

    @property
    def current(self) -> list[Shown]:
        """The storms with the most places to open come first, and those that threaten nobody last."""
        return sorted((shown.as_of(self.updated_at) for shown in self.storms.values()), key=_rank)

    @property
    def status(self) -> Status:
        if not self.storms:
            return "no_advice" if self.trouble else "no_storm"
        return "no_advice" if all(each.briefing.status == "no_advice" for each in self.current) else "advice"

    @property
    def overdue_at(self) -> datetime:
        """With no update by then, whatever makes the updates has stopped."""
        first, last = _SEASON
        is_in_season = first <= (self.updated_at.month, self.updated_at.day) <= last
        return self.updated_at + (_SILENCE_IN_SEASON if is_in_season or self.storms else _SILENCE_OFF_SEASON)

    @property
    def expires_at(self) -> datetime:
        """When an update is overdue, or a forecast goes stale."""
        return min([self.overdue_at, *(each.stale_at for each in self.current if each.stale_at)])

    def is_watched_otherwise(self, inputs: str, now: datetime) -> bool:
        """Whether a running watch keeps it, with another plan or other settings."""
        is_running = self.watched_at is not None and now - self.watched_at <= _SILENCE_IN_SEASON
        return is_running and self.watched_with not in (None, inputs)


def _rank(shown: Shown) -> tuple[int, int, bool, bool]:
    briefing = shown.briefing
    to_open = sum(region.places_to_open for region in briefing.regions)
    advised = sum(region.advised_places for region in briefing.regions)
    return -to_open, -advised, briefing.status != "no_advice", briefing.status != "advice"
