"""What a download found."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from esot.nhc.products import Advisory, Remarks, Unreadable


@dataclass
class Download:
    """The stored files of a storm, and what could not be had.

    ``unwarned`` are the advisories whose packages show no watch or warning on any coast.
    """

    files: list[Path] = field(default_factory=list)
    advisories: list[Advisory] = field(default_factory=list)
    failures: list[Unreadable] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    unwarned: set[int] = field(default_factory=set)

    @property
    def remarks(self) -> Remarks:
        return Remarks(tuple(replace(bad, is_download=True) for bad in self.failures), tuple(self.gaps))

    @property
    def last_serial(self) -> int:
        return max((advisory.serial for advisory in self.advisories), default=0)
