"""Every South Carolina threat, for Central: plain, repeated, and on one and two Ray workers."""

import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import DATA, Figure, workspace

# Ray probes an outside address to learn its own, so it runs where there is none.
_LOOPBACK_ONLY = [
    *("unshare", "--net", *["--map-root-user"] * (os.geteuid() != 0)),
    *("sh", "-c", 'ip link set lo up && exec "$@"', "sh"),
]


def _megabytes(folder: Path) -> float:
    """A file with several hard links counts once."""
    return sum({file.stat().st_ino: file.stat().st_size for file in folder.rglob("*") if file.is_file()}.values()) / 1e6


def figures() -> Iterator[Figure]:
    command = [
        "backfill",
        "--json",
        *(part for name in ("history", "text", "gis") for part in ("--wsp", DATA / f"nhc-{name}")),
    ]
    with workspace() as space:
        first = space.esot(*command)
        studied = sum(outcome["status"] == "ran" for outcome in first.json)
        yield Figure(f"{studied} studies from {len(first.json)} storms", first.seconds, "{:.0f} s", 600)
        yield Figure("The same again", space.esot(*command).seconds, "{:.0f} s", 60)
        yield Figure(
            "Storage per study, cache included", _megabytes(space.folder / "esot-output") / studied, "{:.1f} MB"
        )
        one, two = (
            space.esot(
                *command, "--cluster", "local", "--workers", count, "--out", count, prefix=_LOOPBACK_ONLY
            ).seconds
            for count in (1, 2)
        )
        yield Figure("On one Ray worker", one, "{:.0f} s")
        yield Figure("On two", two, "{:.0f} s")
        yield Figure("Speed-up", one / two, "{:.2f}×")
