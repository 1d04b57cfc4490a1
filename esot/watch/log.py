"""What the watch has advised on and whom it still has to tell, so that it does nothing twice."""

import json
import re
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel

from esot.advice.results import Briefing
from esot.errors import EsotError
from esot.files.atomic import write_whole
from esot.nhc.products import STALE_AFTER, ActiveStorm
from esot.watch.mail import BASIN, EVERYONE, Mail, Mailbox, Message
from esot.watch.news import Heard, News, hear

WATCH_FILE = "watch.json"
_VERSION = 2


class StormLog(BaseModel):
    """``inputs`` is a digest of what the last advice rested on. ``is_stale`` says that advice has lapsed.

    ``advised_classes`` is what the first format knew in place of ``heard``. The next briefing turns it into places.
    """

    name: str = ""
    is_active: bool = True
    first_listed: datetime | None = None
    advised: list[datetime] = []
    inputs: str | None = None
    heard: dict[str, Heard] = {}
    advised_classes: dict[str, int] = {}
    is_stale: bool = False

    def note(self, briefing: Briefing) -> tuple[bool, list[News]]:
        """Take note of a briefing. Returns whether it calls for an alert, and the news of its regions."""
        was_stale = self.is_stale
        self.is_stale = briefing.status == "no_advice"
        if self.is_stale:
            return not was_stale, []
        self.heard, news = hear(self._heard_by_class(briefing) | self.heard, briefing, is_told=was_stale)
        self.advised_classes = {}
        return was_stale or bool(news), news

    def _heard_by_class(self, briefing: Briefing) -> dict[str, Heard]:
        return {
            region.region: Heard(places=region.places_up_to(self.advised_classes.get(region.region, 0)))
            for region in briefing.regions
        }


class WatchLog(BaseModel):
    """``is_blind`` says that NHC's silence has been reported."""

    version: Literal[2] = 2
    storms: dict[str, StormLog] = {}
    last_contact: datetime | None = None
    is_blind: bool = False
    mail: Mail = Mail()

    @classmethod
    def load(cls, path: Path) -> Self:
        if not path.exists():
            return cls()
        try:
            saved = json.loads(path.read_bytes())
            version = saved.get("version", 1)
            if version > _VERSION:
                raise EsotError(f"{path} was written by a later version of esot. Upgrade this one.")
            return cls.model_validate(_from_first_format(saved) if version == 1 else saved)
        except (ValueError, LookupError, TypeError, AttributeError):
            raise EsotError(f"{path} is damaged. Delete it to start afresh; old changes may be sent again.") from None

    def save(self, path: Path) -> None:
        write_whole(path, self.model_dump_json(indent=1))

    @property
    def active(self) -> dict[str, StormLog]:
        return {storm: log for storm, log in self.storms.items() if log.is_active}

    @property
    def live_subjects(self) -> list[str]:
        """Those on which a missed alert still matters."""
        return [*self.active, BASIN] if self.is_blind else list(self.active)

    def note_contact(self, listed: tuple[ActiveStorm, ...], now: datetime) -> None:
        """Follow each storm that NHC advises on. One that has ended is followed until a pass has finished it."""
        self.last_contact = now
        self.is_blind = False
        for entry in listed:
            if not entry.is_handed_over:
                log = self.storms.setdefault(entry.storm, StormLog(first_listed=now))
                log.name = entry.name
                log.is_active = True

    def note_silence(self, now: datetime) -> bool:
        """Whether NHC's silence calls for an alert of its own, there being no storm to go stale."""
        is_overdue = self.last_contact is None or now - self.last_contact > STALE_AFTER
        is_news = is_overdue and not self.is_blind and not self.active
        self.is_blind |= is_news
        return is_news


def _from_first_format(saved: dict[str, Any]) -> dict[str, Any]:
    """Its one outbox becomes that of whoever the recipients are at the next pass."""
    outbox = [Message(subject=_subject_of(message["title"]), **message) for message in saved.get("outbox", [])]
    mail = Mail(boxes={EVERYONE: Mailbox(outbox=outbox)}, latest={message.subject: message for message in outbox})
    return saved | {"version": _VERSION, "mail": mail}


def _subject_of(title: str) -> str:
    storm = re.search(r"AL\d{6}", title)
    return storm[0] if storm else BASIN
