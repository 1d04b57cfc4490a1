"""Every South Carolina threat, for Central: plain, repeated, and on one and two Ray workers."""

import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import DATA, Figure, Workspace, workspace

_BACKFILL = (
    *("backfill", "--json"),
    *("--wsp", DATA / "nhc-history"),
    *("--wsp", DATA / "nhc-text"),
    *("--wsp", DATA / "nhc-gis"),
)


def _loopback_only() -> list[str]:
    """A command's prefix. Ray probes an outside address to learn its own, so it runs where there is none."""
    unshare = ["unshare", "--net"]
    if os.geteuid() != 0:
        unshare.append("--map-root-user")
    return [*unshare, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


def _megabytes(folder: Path) -> float:
    """A file with several hard links counts once."""
    statuses = [file.stat() for file in folder.rglob("*") if file.is_file()]
    size_by_inode = {status.st_ino: status.st_size for status in statuses}
    return sum(size_by_inode.values()) / 1e6


def _seconds_on_ray(space: Workspace, workers: int) -> float:
    cluster = ("--cluster", "local", "--workers", workers)
    run = space.esot(*_BACKFILL, *cluster, "--out", workers, prefix=_loopback_only())
    return run.seconds


def figures() -> Iterator[Figure]:
    with workspace() as space:
        first = space.esot(*_BACKFILL)
        studied = sum(outcome["status"] == "ran" for outcome in first.json)
        yield Figure(f"{studied} studies from {len(first.json)} storms", first.seconds, "{:.0f} s", 600)

        again = space.esot(*_BACKFILL)
        yield Figure("The same again", again.seconds, "{:.0f} s", 60)
        stored_mb = _megabytes(space.folder / "esot-output")
        yield Figure("Storage per study, cache included", stored_mb / studied, "{:.1f} MB")

        one = _seconds_on_ray(space, workers=1)
        two = _seconds_on_ray(space, workers=2)
        yield Figure("On one Ray worker", one, "{:.0f} s")
        yield Figure("On two", two, "{:.0f} s")
        yield Figure("Speed-up", one / two, "{:.2f}×")
