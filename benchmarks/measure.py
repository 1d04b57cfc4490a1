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

DATA = Path(os.environ.get("ESOT_TEST_DATA", Path(__file__).parents[2] / "shared" / "data")).absolute()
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
        return f"| {self.name} | {self.form.format(self.value)} | {target}{' MISSED' * self.is_missed} |"


def timed(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    started = time.perf_counter()
    return work(*arguments), time.perf_counter() - started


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

    def esot(self, *arguments: object, api_url: str = "", prefix: Sequence[str] = ()) -> Run:
        command = [*prefix, sys.executable, "-m", "esot.cli", *map(str, arguments)]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        environment |= {"PREFECT_HOME": str(self.folder / "prefect")} | (
            {"PREFECT_API_URL": api_url} if api_url else {}
        )
        printed, messages, peak = self.folder / "stdout", self.folder / "stderr", 0
        with printed.open("w") as stdout, messages.open("w") as stderr:
            started = time.perf_counter()
            process = psutil.Popen(command, cwd=self.folder, env=environment, stdout=stdout, stderr=stderr)
            while process.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(True))))
                time.sleep(min(0.2, 0.005 + (time.perf_counter() - started) / 50))
            seconds = time.perf_counter() - started
        if process.returncode:
            raise RuntimeError(f"esot {arguments[0]} failed: {printed.read_text()[-2000:]}{messages.read_text()}")
        return Run(seconds, peak / 1e9, printed.read_text())


@contextmanager
def workspace() -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory() as folder:
        yield Workspace(Path(folder))
