"""Clocks, memory and the record of one figure."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import psutil

ROOT = Path(__file__).absolute().parents[1]
DATA = Path(os.environ.get("ESOT_TEST_DATA", ROOT.parent / "shared" / "data")).absolute()
T = TypeVar("T")


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    form: str
    at_most: float | None = None

    @property
    def is_missed(self) -> bool:
        return self.at_most is not None and not self.value <= self.at_most

    def __str__(self) -> str:
        target = "" if self.at_most is None else f"≤ {self.form.format(self.at_most)}"
        if self.is_missed:
            target += " MISSED"
        return f"| {self.name} | {self.form.format(self.value)} | {target} |"


def timed(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    started = time.perf_counter()
    result = work(*arguments)
    return result, time.perf_counter() - started


@dataclass(frozen=True)
class Run:
    """``peak_gb`` is the resident memory of the command and all its children together."""

    seconds: float
    peak_gb: float
    printed: str

    @property
    def json(self) -> Any:
        return json.loads(self.printed)


@dataclass(frozen=True)
class Workspace:
    """A temporary folder with a Prefect home of its own."""

    folder: Path

    @property
    def prefect_home(self) -> Path:
        return self.folder / "prefect"

    def esot(self, *arguments: object, api_url: str = "", prefix: Sequence[str] = (), code: Path = ROOT) -> Run:
        """Run the command line of the source tree ``code``."""
        command = [*prefix, sys.executable, "-m", "esot.cli", *map(str, arguments)]
        environment = self._environment(api_url, code)
        printed = self.folder / "stdout"
        messages = self.folder / "stderr"
        with printed.open("w") as stdout, messages.open("w") as stderr:
            started = time.perf_counter()
            process = psutil.Popen(command, cwd=self.folder, env=environment, stdout=stdout, stderr=stderr)
            peak_bytes = _peak_bytes_until_exit(process)
            seconds = time.perf_counter() - started
        if process.returncode:
            raise RuntimeError(f"esot {arguments[0]} failed: {printed.read_text()[-2000:]}{messages.read_text()}")
        return Run(seconds, peak_bytes / 1e9, printed.read_text())

    def _environment(self, api_url: str, code: Path) -> dict[str, str]:
        """Without the user's own server, recipients or store, which a benchmark must not reach."""
        environment = {name: value for name, value in os.environ.items() if not name.startswith(("PREFECT_", "ESOT_"))}
        environment["PREFECT_HOME"] = str(self.prefect_home)
        environment["PYTHONPATH"] = str(code)
        if api_url:
            environment["PREFECT_API_URL"] = api_url
        return environment


def _peak_bytes_until_exit(process: psutil.Popen) -> int:
    started = time.perf_counter()
    peak_bytes = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in family))
        # The pause is a fiftieth of the time so far, so that a short command is still timed closely.
        elapsed = time.perf_counter() - started
        time.sleep(min(0.2, 0.005 + elapsed / 50))
    return peak_bytes


@contextmanager
def workspace() -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory() as folder:
        yield Workspace(Path(folder))
