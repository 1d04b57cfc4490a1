"""The storms that a backfill means."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from esot.errors import EsotError, InputError
from esot.nhc.storms import Storm
from esot.sources.finder import StormFinder


@dataclass(frozen=True)
class Selection:
    """The storms, each once; what could not be resolved, by its label; and the seasons with no storm."""

    storms: dict[str, Storm] = field(default_factory=dict)
    failures: list[tuple[str, EsotError]] = field(default_factory=list)
    empty_seasons: list[int] = field(default_factory=list)


def select_storms(
    finder: StormFinder, names: Sequence[str], seasons: Sequence[int], list_season: Callable[[int], list[Storm]]
) -> Selection:
    """With no names and no seasons: every storm in the files."""
    selection = Selection()
    if not names and not seasons:
        if finder.products is None:
            raise InputError("Name storms, or give a --season, or NHC's files with --wsp.")
        selection.storms.update({storm.id: storm for storm in finder.at_hand()})

    for name in names:
        try:
            storm = finder.named(name).storm
            selection.storms[storm.id] = storm
        except InputError as error:
            selection.failures.append((name, error))
    if names and not seasons and not selection.storms:
        raise selection.failures[-1][1]

    for year in seasons:
        try:
            storms = list_season(year) if finder.products is None else _of_season(finder.at_hand(), year)
        except EsotError as error:
            selection.failures.append((f"Season {year}", error))
            continue
        selection.storms.update({storm.id: storm for storm in storms})
        if not storms:
            selection.empty_seasons.append(year)
    return selection


def _of_season(storms: list[Storm], year: int) -> list[Storm]:
    return [storm for storm in storms if storm.year == year]
