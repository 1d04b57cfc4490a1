"""Stages that render reports. Each leaves one ``report.html``."""

from pathlib import Path
from typing import Any

from esot.advice.results import BRIEFINGS_JSON, Briefing
from esot.bundled.storms import bundled_onsets
from esot.errors import InputError
from esot.nhc.counties.onset import county_onsets
from esot.nhc.parse.hurdat import read_hurdat
from esot.process.series import IntensitySeries
from esot.reports.page import Provenance
from esot.study.paths import read_split
from esot.study.saved import load_policy
from esot.tasks.ingest import load_storm
from esot.tasks.stage import stage
from esot.tasks.store import Stage

# Each page's module is imported inside its stage, so that a cached run does not wait for matplotlib.


def _keep(folder: Path, html: str) -> None:
    (folder / "report.html").write_text(html, encoding="utf-8")


@stage("write the study report")
def render_study(
    folder: Path,
    about: Provenance,
    evaluations: Stage,
    best: Stage,
    series: Stage,
    trajectories: Stage,
    forecasts: Stage | None,
) -> None:
    from esot.reports.study import study_page

    policy = load_policy(best / "policy.npz")
    test_kt = read_split(trajectories / "trajectories.parquet", "test", policy.model.process)
    storm, observed = (load_storm(forecasts) if forecasts else None, IntensitySeries.load(series / "series.npz"))
    _keep(folder, study_page(about, evaluations.read(), policy, observed, test_kt, storm))


@stage("write the briefing")
def render_briefing(folder: Path, about: Provenance, briefing: Briefing) -> None:
    from esot.reports.briefing import briefing_page

    _keep(folder, briefing_page(about, briefing))


@stage("write the replay report")
def render_replay(folder: Path, about: Provenance, replay: Stage, best_track: Path | None) -> None:
    from esot.reports.replay import replay_page

    briefings = BRIEFINGS_JSON.validate_python(replay.read())
    storm, state = briefings[-1].storm or "", briefings[-1].state
    if best_track is None:
        onsets = bundled_onsets(storm, state)
    elif storm in (best := read_hurdat(best_track)).tracks:
        onsets = county_onsets(best.tracks[storm], state)
    else:
        raise InputError(best.malformed.get(storm, f"{best_track}: there is no best track of {storm} in it."))
    _keep(folder, replay_page(about, briefings, onsets))


@stage("write the sweep report")
def render_sweep(folder: Path, about: Provenance, runs: list[dict[str, Any]]) -> None:
    from esot.reports.sweep import sweep_page

    _keep(folder, sweep_page(about, runs))


@stage("write the reproduction report")
def render_reproduction(folder: Path, about: Provenance, rows: list[dict[str, Any]]) -> None:
    from esot.reports.reproduction import reproduction_page

    _keep(folder, reproduction_page(about, rows))


@stage("write the backtest report")
def render_backtest(folder: Path, about: Provenance, backtest: Stage) -> None:
    from esot.reports.backtest import backtest_page

    _keep(folder, backtest_page(about, backtest.read()))
