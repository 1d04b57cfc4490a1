"""Stages that render reports."""

from datetime import datetime
from pathlib import Path
from typing import Any

from esot.advice.results import Briefing
from esot.bundled.storms import bundled_onsets
from esot.errors import InputError
from esot.evidence.cases import CountsByRegion
from esot.nhc.counties.onset import county_onsets
from esot.nhc.parse.hurdat import read_hurdat
from esot.reports.after_action.account import StormAccount
from esot.reports.page import Provenance
from esot.tasks.cache.stage import Returned, file_stage
from esot.tasks.cache.store import Stage

# Each page's module is imported inside its stage, so that a cached run does not wait for matplotlib.

_PAGE_FILE = "report.html"


class StoredPage(Stage):
    @property
    def file(self) -> Path:
        return self.folder / _PAGE_FILE

    @staticmethod
    def keep(folder: Path, html: str) -> None:
        (folder / _PAGE_FILE).write_text(html, encoding="utf-8")


@file_stage("write the briefing", StoredPage)
def render_briefing(folder: Path, about: Provenance, briefing: Briefing) -> None:
    from esot.reports.briefing.page import briefing_page

    StoredPage.keep(folder, briefing_page(about, briefing))


@file_stage("write the replay report", StoredPage)
def render_replay(
    folder: Path, about: Provenance, replay: Returned[list[Briefing]], best_track: Path | None, counts: CountsByRegion
) -> None:
    from esot.reports.replay.page import replay_page

    briefings = replay.value
    onsets = _true_onsets(briefings[-1].storm or "", briefings[-1].state, best_track)
    StoredPage.keep(folder, replay_page(about, briefings, onsets, counts))


def _true_onsets(storm: str, state: str, best_track: Path | None) -> list[datetime | None] | None:
    if best_track is None:
        return bundled_onsets(storm, state)
    best = read_hurdat(best_track)
    if storm not in best.tracks:
        raise InputError(best.malformed.get(storm, f"{best_track}: there is no best track of {storm} in it."))
    return county_onsets(best.tracks[storm], state)


@file_stage("write the sweep report", StoredPage)
def render_sweep(folder: Path, about: Provenance, runs: list[dict[str, Any]]) -> None:
    from esot.reports.study.sweep import sweep_page

    StoredPage.keep(folder, sweep_page(about, runs))


@file_stage("write the reproduction report", StoredPage)
def render_reproduction(folder: Path, about: Provenance, rows: list[dict[str, Any]]) -> None:
    from esot.reports.study.reproduction import reproduction_page

    StoredPage.keep(folder, reproduction_page(about, rows))


@file_stage("write the backtest report", StoredPage)
def render_backtest(folder: Path, about: Provenance, backtest: Returned[dict[str, Any]]) -> None:
    from esot.reports.scores.onset import backtest_page

    StoredPage.keep(folder, backtest_page(about, backtest.value))


@file_stage("write the after-action report", StoredPage)
def render_after_action(folder: Path, about: Provenance, account: StormAccount, zone: str, verdict: str) -> None:
    from esot.reports.after_action.page import after_action_page

    StoredPage.keep(folder, after_action_page(about, account, zone, verdict))
