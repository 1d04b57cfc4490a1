"""The frame that every report shares."""

import platform
import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from pickle import UnpicklingError
from typing import Any

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket

from esot import __version__
from esot.clock import local_text, short_local_text, utc_text
from esot.english import chance, count

_TEMPLATES = Path(__file__).parent / "templates"
_CLOCK = re.compile(r"(?<=\d) ([AP]M) ")


@dataclass(frozen=True)
class Provenance:
    """What a report is about, and what it was made from."""

    subject: str
    inputs: dict[str, str]
    settings: dict[str, Any]


class _CompiledTemplates(FileSystemBytecodeCache):
    """Compiling takes longer than rendering, so templates are kept as Python keeps modules: where it may write.

    Jinja compiles one again when its text changes, but not when the environment's options do.
    """

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                Path(self.directory).mkdir(exist_ok=True)
                super().dump_bytecode(bucket)

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().load_bytecode(bucket)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        bytecode_cache=_CompiledTemplates(str(_TEMPLATES.with_name("__pycache__"))),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        local=local_text,
        short_local=short_local_text,
        utc=utc_text,
        chance=chance,
        count=count,
        whole_clock=_whole_clock,
    )
    return environment


def _whole_clock(text: str) -> str:
    """Keeps a time such as 5 PM EDT on one line, with no-break spaces."""
    return _CLOCK.sub("\xa0\\1\xa0", text)


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def render_report(kind: str, about: Provenance, time: datetime | None, summary: str, **values: Any) -> str:
    """``time`` and ``summary`` are what the index lists."""
    entry = {
        "kind": kind,
        "subject": about.subject,
        "time": utc_text(time) if time else "",
        "summary": summary[:300],
    }
    return render(f"{kind}.html", about=about, entry=entry, versions=_versions(), **values)


@cache
def _versions() -> str:
    libraries = [f"{name} {version(name)}" for name in ("numpy", "scipy", "torch")]
    return ", ".join([f"esot {__version__}", f"Python {platform.python_version()}", *libraries])
