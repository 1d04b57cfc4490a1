"""Scores every rule on every storm."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
import shapely

from esot.arrays import Array
from esot.backtest.onset.episodes import Episode, place_episodes, region_episode
from esot.backtest.onset.rules import esot_rules, fixed_rules, tuned_rules
from esot.errors import InputError
from esot.geography.counties import STATES, load_state
from esot.geography.places import Place, load_places
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.parse.hurdat import BestTracks
from esot.nhc.products import Products
from esot.nhc.storms import Storm
from esot.plan.model import Region
from esot.policies.problem import cost_along
from esot.revisions.model import RevisionFit
from esot.settings import Settings
from esot.sources.at_hand import storms_in
from esot.workers import in_workers

_COAST_DEGREES = 0.3
_COLUMNS = ["storm", "site", "rule", "cost", "outcome", "lead_hours"]
_REASONS_SHOWN = 5
_EPISODES_WORTH_A_WORKER = 300


@dataclass(frozen=True, eq=False)
class Backtest:
    """``results`` holds the rows of the ``backtests`` dataset; ``unscored`` gives reasons by storm."""

    results: pd.DataFrame
    unscored: dict[str, str]


def coastal_places(places: Mapping[str, Place]) -> dict[str, Place]:
    """Those from Texas to Maine, inland ones included; not the islands abroad or the points at sea."""
    outlines = [outline for code in STATES for outline in load_state(code).outlines]
    land = shapely.STRtree(outlines)
    shipped = load_places()

    def is_ashore(place: Place) -> bool:
        point = shapely.Point(place.longitude, place.latitude)
        counties_nearby = land.query(point, "dwithin", _COAST_DEGREES)
        return len(counties_nearby) > 0

    return {name: place for name, place in places.items() if name in shipped or is_ashore(place)}


def run_backtest(
    products: Products,
    best: BestTracks,
    sites: Sequence[Region] | Mapping[str, Place],
    fit: RevisionFit,
    settings: Settings,
    progress: Callable[[str], None] = lambda text: None,
) -> Backtest:
    """Each storm is advised with the revision model that was fitted without its whole season."""
    state = "" if isinstance(sites, Mapping) else sites[0].state
    episodes: list[Episode] = []
    unscored = {}
    for storm in storms_in(products, state):
        fault = _fault(products, best, storm)
        if fault is not None:
            unscored[storm.title] = fault
            continue
        found = _episodes(products, storm, best, sites, fit, settings)
        if not found:
            unscored[storm.title] = "The forecasts at hand threaten no site."
        episodes += found
    if not episodes:
        reasons = [f"{title}: {reason}" for title, reason in unscored.items()]
        raise InputError(f"No storm could be scored. {' '.join(reasons[:_REASONS_SHOWN])}")

    tuned = tuned_rules(episodes)
    questions = ((episode, fit.held_out(int(episode.storm[4:])), settings.simulation.seed) for episode in episodes)
    advice = in_workers(esot_rules, questions, worth_starting=len(episodes) // _EPISODES_WORTH_A_WORKER)
    rows: list[tuple[object, ...]] = []
    for at, (episode, advised) in enumerate(zip(episodes, advice, strict=True)):
        progress(f"episode {at + 1:,} of {len(episodes):,}")
        rows += _scored_rows(episode, advised | fixed_rules(episode) | tuned[at])
    results = pd.DataFrame(rows, columns=_COLUMNS)
    return Backtest(results.astype({"lead_hours": float}), unscored)


def _fault(products: Products, best: BestTracks, storm: Storm) -> str | None:
    """What keeps a storm from being scored, if anything."""
    for unreadable in products.remarks.damaged_wind:
        if unreadable.storm == storm.id:
            return unreadable.message
    if storm.id not in best.tracks:
        return best.malformed.get(storm.id, "It has no best track.")
    return None


def _scored_rows(episode: Episode, levels_by_rule: Mapping[str, Array]) -> Iterator[tuple[object, ...]]:
    for rule, levels in levels_by_rule.items():
        cost = cost_along(episode.cost[None], levels[None]).item()
        outcome, lead_hours = episode.outcome(levels)
        yield episode.storm, episode.site, rule, max(cost, 0), outcome, lead_hours


def _episodes(
    products: Products,
    storm: Storm,
    best: BestTracks,
    sites: Sequence[Region] | Mapping[str, Place],
    fit: RevisionFit,
    settings: Settings,
) -> list[Episode]:
    track = best.tracks[storm.id]
    if isinstance(sites, Mapping):
        own = [advisory for advisory in products.advisories if advisory.storm == storm.id]
        return list(place_episodes(own, track, sites, settings.advice))

    forecasts = storm_forecasts(products, storm, sites[0].state)
    model = fit.held_out(storm.year)
    episodes = [region_episode(forecasts, track, region, model, settings.advice) for region in sites]
    return [episode for episode in episodes if episode is not None]
