"""Keeps ``reports/latest.html`` and its GeoJSON up to date. Only advice for the present may reach them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from esot.advice.results import Briefing
from esot.advice.run_id import advice_inputs_id
from esot.clock import HOUR
from esot.files.atomic import write_whole
from esot.flows.job import Job
from esot.plan.model import ShelterPlan
from esot.reports.latest import layers
from esot.reports.latest.board import Area, Board, Shown
from esot.reports.latest.page import latest_page
from esot.tasks.publish import update_index

BOARD_FILE = "latest.json"


def show_pass(
    job: Job,
    plan: ShelterPlan | None,
    now: datetime,
    briefings: Sequence[Briefing],
    reports: Sequence[Path],
    active: Mapping[str, str],
    trouble: str = "",
) -> list[str]:
    """After a pass of the watch, with the briefings that it made. Returns what failed.

    ``active`` gives the title of each storm that is still followed, by its id. ``trouble`` is shown to everyone.
    """

    def after_pass(board: Board) -> Board | None:
        is_exercise_in_the_past = now + HOUR < board.updated_at <= datetime.now(UTC)
        if is_exercise_in_the_past:
            return None
        inputs = board.watched_with if plan is None or trouble else advice_inputs_id(plan, job.settings)
        board = board.changed(updated_at=now, trouble=trouble, watched_at=now, watched_with=inputs)
        return board.with_briefings(_shown(briefings, reports)).with_only(active)

    return _update(job, plan, now, after_pass)


def show_advice(
    job: Job, plan: ShelterPlan, now: datetime, briefings: Sequence[Briefing], reports: Sequence[Path], is_basin: bool
) -> list[str]:
    """After advice for the present that someone asked for. Returns what failed.

    With ``is_basin``, the briefings answer for NHC's whole list of storms. Otherwise those with no advice are passed
    over, since they may be of storms that ended years ago.
    """
    made = [each for each in _shown(briefings, reports) if is_basin or each.briefing.regions]
    if not made:
        return []

    def after_advice(board: Board) -> Board | None:
        if board.is_watched_otherwise(advice_inputs_id(plan, job.settings), now):
            return None
        board = board.changed(updated_at=now).with_briefings(made)
        if not is_basin:
            return board
        if briefings[0].storm is None and briefings[0].status == "no_advice":
            return board.changed(trouble=briefings[0].reason)
        return board.changed(trouble="").with_only({each.storm: each.title for each in briefings if each.storm})

    return _update(job, plan, now, after_advice)


def _shown(briefings: Sequence[Briefing], reports: Sequence[Path]) -> list[Shown]:
    return [Shown(briefing, report.name) for briefing, report in zip(briefings, reports, strict=True)]


def _update(job: Job, plan: ShelterPlan | None, now: datetime, change: Callable[[Board], Board | None]) -> list[str]:
    """``change`` gives None to leave everything as it is."""
    try:
        with FileLock(job.out / ".esot" / "locks" / "latest"):
            board = change(_for_plan(_stored_board(job, now), plan, job.state))
            if board is not None:
                _write(job.out, board)
    except OSError as error:
        return [f"reports/latest.html could not be updated: {error}"]
    return []


def _stored_board(job: Job, now: datetime) -> Board:
    """One that is missing or damaged is begun again."""
    with suppress(FileNotFoundError, ValueError):
        return Board.model_validate_json((job.out / BOARD_FILE).read_bytes())
    return Board(state=job.state, updated_at=now)


def _for_plan(board: Board, plan: ShelterPlan | None, state: str) -> Board:
    if plan is None:
        return board
    areas = tuple(Area(region.name, region.title, region.fips) for region in plan.regions)
    return board.changed(state=state, areas=areas, storms=board.storms if board.state == state else {})


def _write(out: Path, board: Board) -> None:
    shelters = layers.shelter_features(board)
    files = {
        BOARD_FILE: board.model_dump_json(),
        # ArcGIS on the web draws only the kind of geometry that comes first in a file.
        "reports/latest.geojson": layers.collection(board, layers.region_features(board) + shelters),
        "reports/latest-shelters.geojson": layers.collection(board, shelters),
        "reports/latest.html": latest_page(board),
    }
    is_first = not (out / "reports" / "latest.html").exists()
    for name, content in files.items():
        write_whole(out / name, content)
    if is_first:
        update_index(out)
