"""What the watch has advised on and whom it still has to tell, so that it does nothing twice."""

import json
from datetime import datetime
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel

from esot.advice.results import Briefing
from esot.errors import EsotError
from esot.files.atomic import write_whole
from esot.nhc.products import STALE_AFTER, ActiveStorm
from esot.settings import PlanFileSettings
from esot.watch.earlier_formats import VERSION, upgraded
from esot.watch.mail import Mail

WATCH_FILE = "watch.json"


class DamagedLog(EsotError):
    """The file is not a log that any version wrote."""


class WatchedPlan(BaseModel):
    """Which plan a watch is for. ``rows`` says which of the file's rows it reads; None if that is not known."""

    state: str
    file: str | None = None
    rows: str | None = None

    @classmethod
    def of(cls, state: str, file: Path | None, reading: PlanFileSettings | None) -> Self:
        rows = json.dumps([reading.sheet, reading.where], sort_keys=True) if reading else None
        return cls(state=state, file=str(file.absolute()) if file else None, rows=rows)


class StormLog(BaseModel):
    """``advised`` are the times of the bulletins advised on, and ``inputs`` a digest of what the last advice rested on.

    ``gis_expected_by`` is set if the last pass came between an advisory's text and its GIS.
    ``flooded_at`` is the last pass that found flood alerts, unless they are known to have ended.
    ``fall_reasons`` are by region.
    """

    name: str = ""
    is_active: bool = True
    is_listed: bool = True
    first_listed: datetime | None = None
    handed_over_at: datetime | None = None
    advised: list[datetime] = []
    inputs: str | None = None
    gis_expected_by: datetime | None = None
    flooded_at: datetime | None = None
    fall_reasons: dict[str, str] = {}

    def note_falls(self, briefing: Briefing) -> None:
        self.fall_reasons |= {region.region: region.fall_reason for region in briefing.regions if region.fall_reason}


class WatchLog(BaseModel):
    """``is_in_contact`` says that the last pass reached NHC, and ``is_blind`` that NHC's silence has been reported."""

    version: Literal[3] = 3
    plan: WatchedPlan | None = None
    storms: dict[str, StormLog] = {}
    last_contact: datetime | None = None
    is_in_contact: bool = True
    is_blind: bool = False
    mail: Mail = Mail()

    @classmethod
    def load(cls, path: Path) -> Self:
        if not path.exists():
            return cls()
        try:
            saved = json.loads(path.read_bytes())
            if saved.get("version", 1) > VERSION:
                raise EsotError(f"{path} was written by a later version of esot. Upgrade this one.")
            return cls.model_validate(upgraded(saved))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise DamagedLog(f"{path} is damaged. The watch sets such a file aside, and starts afresh.") from None

    def save(self, path: Path) -> None:
        write_whole(path, self.model_dump_json(indent=1))

    @property
    def active(self) -> dict[str, StormLog]:
        return {storm: log for storm, log in self.storms.items() if log.is_active}

    def note_contact(self, listed: tuple[ActiveStorm, ...], now: datetime) -> None:
        """Follow each storm that NHC lists. One that has left the list is followed until a pass has finished it."""
        self.last_contact = now
        self.is_in_contact = True
        self.is_blind = False
        for log in self.storms.values():
            log.is_listed = False
        for entry in listed:
            log = self.storms.setdefault(entry.storm, StormLog(first_listed=now))
            log.name = entry.name
            log.is_active = log.is_listed = True
            log.handed_over_at = (log.handed_over_at or entry.updated_at or now) if entry.is_handed_over else None

    def with_handovers(self, listed: tuple[ActiveStorm, ...]) -> tuple[ActiveStorm, ...]:
        """The list, and the storms that it lacks but once gave as handed over. Their wind forecasts stay ended."""
        at_hand = {entry.storm for entry in listed}
        return listed + tuple(
            ActiveStorm(storm, log.name, log.handed_over_at, is_handed_over=True)
            for storm, log in self.active.items()
            if log.handed_over_at and storm not in at_hand
        )

    def note_silence(self, now: datetime) -> bool:
        """Whether NHC's silence calls for an alert of its own, there being no storm to go stale."""
        is_overdue = self.last_contact is None or now - self.last_contact > STALE_AFTER
        self.is_blind = is_overdue and not self.active
        return self.is_blind
