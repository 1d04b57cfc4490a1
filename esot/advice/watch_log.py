"""What the watch has advised on and whom it still has to tell, so that it does nothing twice."""

from datetime import datetime
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ValidationError

from esot.advice.results import Briefing
from esot.errors import EsotError
from esot.files.atomic import write_whole

WATCH_FILE = "watch.json"


class StormLog(BaseModel):
    name: str = ""
    is_active: bool = True
    advised: list[datetime] = []
    advised_classes: dict[str, int] = {}
    is_stale: bool = False


class Message(BaseModel):
    title: str
    body: str


class WatchLog(BaseModel):
    version: Literal[1] = 1
    storms: dict[str, StormLog] = {}
    last_contact: datetime | None = None
    is_blind: bool = False
    outbox: list[Message] = []

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            return cls.model_validate_json(path.read_bytes()) if path.exists() else cls()
        except ValidationError:
            raise EsotError(f"{path} is damaged. Delete it to start afresh; old changes may be sent again.") from None

    def save(self, path: Path) -> None:
        write_whole(path, self.model_dump_json(indent=1))

    def is_news(self, briefing: Briefing) -> bool:
        """Take note of a storm's briefing, and say whether it calls for a notification.

        A class that was advised open and has since been recorded open is no news.
        """
        log = self.storms[briefing.storm or ""]
        was_stale, log.is_stale = log.is_stale, briefing.status == "no_advice"
        if log.is_stale:
            return not was_stale
        has_changed = any(
            region.advised_classes != max(log.advised_classes.get(region.region, 0), region.open_classes)
            for region in briefing.regions
        )
        log.advised_classes = {region.region: region.advised_classes for region in briefing.regions}
        return has_changed or was_stale
