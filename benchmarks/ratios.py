"""Today's wall times over the released code's. The two take turns, so that a busy machine slows both alike."""

import compileall
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.florida import write_inventory
from benchmarks.measure import DATA, ROOT, Figure, Run, Workspace, workspace

RELEASED_COMMIT = "2750d6ac78dde775dee78e2eea88ce791618f67d"

_PACKAGES = ("esot", "cli", "flows", "tasks", "data_contracts", "deployments")
_HISTORY = DATA / "nhc-history"
_ADVISE = ("advise", "florence", "--at", "2018-09-12T15:30Z", "--offline")
_ADVISE_FLORIDA = (
    *("advise", "AL092022", "--state", "FL", "--at", "2022-09-27T21:30Z", "--offline"),
    *("--wsp", DATA / "nhc-text" / "al092022"),
)
_NO_SLOWER = 1.1  # two runs of the same code can differ by this much
_RUN = ("run", "--json")
_BACKTEST = (
    *("backtest", "--json"),
    *("--wsp", _HISTORY),
    *("--wsp", DATA / "nhc-text"),
    *("--best-track", _HISTORY / "hurdat2_2006_2023.txt"),
    *("--places", _HISTORY / "places.csv"),
)

Rows = Sequence[dict[str, Any]]


@dataclass(frozen=True)
class Race:
    """The runs of one command by each version."""

    released: list[Run]
    today: list[Run]

    def times(self, name: str, at_most: float | None) -> Iterator[Figure]:
        released_seconds = median(run.seconds for run in self.released)
        today_seconds = median(run.seconds for run in self.today)
        yield Figure(f"{name}: released", released_seconds, "{:.1f} s")
        yield Figure(f"{name}: today", today_seconds, "{:.1f} s")
        yield Figure(f"{name}: ratio", today_seconds / released_seconds, "{:.2f}", at_most)

    @property
    def peak_gb(self) -> float:
        return max(run.peak_gb for run in self.today)


def figures() -> Iterator[Figure]:
    with released_code() as released, workspace() as space:
        yield from advise_figures(released, space)
        yield from run_figures(released)
        yield from backtest_figures(released, space)


def advise_figures(released: Path, space: Workspace, rounds: int = 5) -> Iterator[Figure]:
    one_region = _race(partial(_in_new_folder, space, _ADVISE), released, rounds)
    yield from one_region.times("`esot advise`, one region", None)
    arguments = (*_ADVISE_FLORIDA, "--plan", write_inventory(space.folder))
    florida = _race(partial(_in_new_folder, space, arguments), released, rounds)
    yield from florida.times("`esot advise`, Florida's 67 counties with 1,900 buildings", 0.6)


def run_figures(released: Path, rounds: int = 3) -> Iterator[Figure]:
    race = _race(partial(_in_new_workspace, _RUN), released, rounds)
    yield from race.times("`esot run`, new Prefect database", _NO_SLOWER)
    yield Figure("Its peak memory, with the server", race.peak_gb, "{:.2f} GB", 1.5)
    changed = changed_cells(race.released[0].json["evaluations"], race.today[0].json["evaluations"], "policy")
    yield Figure("Cells of its table that changed", changed, "{}", 0)


def backtest_figures(released: Path, space: Workspace, rounds: int = 2) -> Iterator[Figure]:
    race = _race(partial(_in_new_folder, space, _BACKTEST), released, rounds)
    yield from race.times("Coast-wide backtest", _NO_SLOWER)
    released_rules = race.released[0].json["summary"]["rules"]
    today_rules = race.today[0].json["summary"]["rules"]
    yield Figure("Cells of its table that changed", changed_cells(released_rules, today_rules, "rule"), "{}", 0)


def changed_cells(released: Rows, today: Rows, key: str) -> int:
    """How many of the released table's cells differ or are gone. New rows and columns do not count."""
    if not released:
        raise RuntimeError("The released code gave an empty table.")
    today_by_key = {row[key]: row for row in today}
    changed = 0
    for row in released:
        today_row = today_by_key.get(row[key], {})
        for column, value in row.items():
            if column == "train_seconds":
                continue
            if column not in today_row or not _is_same(value, today_row[column]):
                changed += 1
    return changed


def _is_same(released: Any, today: Any) -> bool:
    """Sums in another order may differ in their last digits."""
    if isinstance(released, float) and isinstance(today, float):
        return math.isclose(released, today, rel_tol=1e-9, abs_tol=1e-12)
    return bool(released == today)


def _race(run: Callable[[Path], Run], released: Path, rounds: int) -> Race:
    """``run`` is given each version's source tree. They take turns at going first."""
    runs: dict[Path, list[Run]] = {released: [], ROOT: []}
    order = [released, ROOT]
    for _ in range(rounds):
        for code in order:
            runs[code].append(run(code))
        order.reverse()
    return Race(released=runs[released], today=runs[ROOT])


def _in_new_folder(space: Workspace, arguments: Sequence[object], code: Path) -> Run:
    """With an empty output folder, so that no stage is cached."""
    with tempfile.TemporaryDirectory(dir=space.folder) as out:
        return space.esot(*arguments, "--out", out, code=code)


def _in_new_workspace(arguments: Sequence[object], code: Path) -> Run:
    with workspace() as space:
        return space.esot(*arguments, code=code)


@contextmanager
def released_code() -> Iterator[Path]:
    """The released source tree, in a temporary folder."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASED_COMMIT], capture_output=True, check=False)
    if archive.returncode:
        raise RuntimeError(f"The ratios need a clone with commit {RELEASED_COMMIT[:7]}: {archive.stderr.decode()}")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        released = Path(folder)
        for code in (released, ROOT):
            _compile(code)
            _require_imported_from(code)
        yield released


def _compile(code: Path) -> None:
    """So that neither version is timed while it compiles."""
    for package in _PACKAGES:
        compileall.compile_dir(code / package, quiet=1)


def _require_imported_from(code: Path) -> None:
    """An installed copy that took precedence would be raced against itself."""
    command = [sys.executable, "-P", "-c", "import esot.cli; print(esot.cli.__file__)"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(code)}, text=True)
    found = Path(printed.strip())
    if not found.is_relative_to(code):
        raise RuntimeError(f"esot was imported from {found}, and not from {code}.")
