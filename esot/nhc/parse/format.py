"""What a format of NHC's must provide, and what it is given to read."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from esot.files.archives import unzip
from esot.files.text import decode, read_bytes
from esot.geography.counties import State, load_state
from esot.nhc.products import Products, Unreadable

Group = tuple[Path, ...]  # one file, or the loose layers of one product

_ZIPS_OF_OTHER_KINDS = (".xlsx", ".docx", ".npz")


@dataclass(frozen=True)
class Source:
    """A group of files to be read for one state. Its bytes are read and decoded once, whoever asks."""

    files: Group
    state_code: str
    zonal: str
    is_loose_layers: bool = False

    @property
    def path(self) -> Path:
        return self.files[0]

    @property
    def state(self) -> State:
        return load_state(self.state_code)

    @cached_property
    def content(self) -> bytes:
        return read_bytes(self.path)

    @property
    def is_archive(self) -> bool:
        ending = self.path.suffix.lower()
        if ending == ".zip":
            return True
        return self.content.startswith(b"PK\x03\x04") and ending not in _ZIPS_OF_OTHER_KINDS

    @property
    def is_parquet(self) -> bool:
        return self.path.suffix.lower() == ".parquet" or self.content.startswith(b"PAR1")

    @property
    def has_members(self) -> bool:
        return self.is_loose_layers or self.is_archive

    @cached_property
    def members(self) -> dict[str, bytes]:
        """The files of an archive, or the loose layers, by name. Empty for anything else."""
        if self.is_loose_layers:
            return {file.name: read_bytes(file) for file in self.files}
        return unzip(self.content) if self.is_archive else {}

    @cached_property
    def text(self) -> str:
        """Empty for layers, archives and Parquet."""
        if self.has_members or self.is_parquet:
            return ""
        return decode(self.content)


@dataclass(frozen=True)
class Format:
    """One form in which NHC's products come.

    ``read`` gives None for a source of another format, and raises InputError for a damaged one of its own.
    ``unreadable`` takes a file's name and a message. It gives None unless the name is one of this format's,
    and otherwise places the failure by storm and time, as far as the name tells.
    ``layer_group`` takes a file's name, and gives the same key for all the loose layers of one product.
    """

    read: Callable[[Source], Products | None]
    unreadable: Callable[[str, str], Unreadable | None] = lambda name, message: None
    layer_group: Callable[[str], Hashable | None] = lambda name: None
