"""The parameters that flows share."""

from datetime import datetime
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict

from esot.settings import Settings


class Job(BaseModel):
    """Where to read and write, and the settings. Workers run elsewhere, so paths must be absolute."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    out: Path
    settings: Settings = Settings()
    state: str = "SC"
    plan: Path | None = None
    population: Path | None = None
    places: Path | None = None
    wsp: tuple[Path, ...] = ()
    offline: bool = False

    def changed(self, **fields: object) -> Self:
        return self.model_copy(update=fields)

    def only(self, *sections: str) -> Settings:
        """These sections of the settings, and defaults for the rest: a stage's key holds just what it uses."""
        return Settings(**{section: getattr(self.settings, section) for section in sections})

    @property
    def revision_file(self) -> Path | None:
        name = self.settings.advice.revision_file
        return Path(name) if name else None


class StudyRequest(BaseModel):
    """What to study. With no storm, files or intensity: Florence."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    storm: str | None = None
    region: str | None = None
    intensity: Path | None = None
    start: datetime | None = None
    end: datetime | None = None
