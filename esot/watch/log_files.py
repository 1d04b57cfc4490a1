"""Gives each plan that is watched from one output folder a log of its own, so that their alerts stay apart."""

from datetime import datetime
from itertools import count
from pathlib import Path

from esot.clock import HOUR
from esot.watch.log import WATCH_FILE, DamagedLog, WatchedPlan, WatchLog

_IN_USE_FOR = 25 * HOUR  # outside the season there is one pass a day


def log_files(out: Path) -> list[Path]:
    """``watch.json``, then ``watch-2.json`` and so on."""
    return [file for file in (out / WATCH_FILE, *sorted(out.glob("watch-*.json"))) if file.exists()]


def set_aside_damaged(out: Path) -> list[str]:
    """A watch that stopped for this would alert nobody. Returns a failure for each file."""
    failures = []
    for file in log_files(out):
        try:
            WatchLog.load(file)
        except DamagedLog:
            kept = file.replace(file.with_suffix(".damaged"))
            failures.append(f"{file} is damaged, and is kept as {kept.name}. Recipients get the present advice again.")
    return failures


def log_file_of(out: Path, plan: WatchedPlan) -> Path:
    """The plan's own log. Failing that, one whose plan is not known or has been moved, or else a new one."""
    owners = {file: WatchLog.load(file).plan for file in log_files(out)}
    own = (file for file, owner in owners.items() if owner and _is_same(owner, plan))
    vacant = (file for file, owner in owners.items() if owner is None or _has_moved(owner, plan))
    names = (WATCH_FILE if number == 1 else f"watch-{number}.json" for number in count(1))
    unused = (out / name for name in names if out / name not in owners)
    return next(own, None) or next(vacant, None) or next(unused)


def others_in_use(own: Path, now: datetime) -> list[Path]:
    """The logs of other plans whose watches still run."""
    contacts = {file: WatchLog.load(file).last_contact for file in log_files(own.parent) if file != own}
    return [file for file, contact in contacts.items() if contact and now - contact < _IN_USE_FOR]


def _is_same(owner: WatchedPlan, plan: WatchedPlan) -> bool:
    has_same_rows = plan.rows is None or owner.rows in (None, plan.rows)
    return (owner.state, owner.file) == (plan.state, plan.file) and has_same_rows


def _has_moved(owner: WatchedPlan, plan: WatchedPlan) -> bool:
    return owner.state == plan.state and owner.file is not None and not Path(owner.file).exists()
