"""Scores every rule on every storm."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
import shapely

from esot.advice.revision import RevisionFit
from esot.backtest.episodes import Episode, place_episodes, region_episode
from esot.backtest.rules import esot_rules, fixed_rules, tuned_rules
from esot.errors import InputError
from esot.geography.counties import STATES, load_state
from esot.geography.places import Place, load_places
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.parse.hurdat import BestTracks
from esot.nhc.products import Products
from esot.nhc.storms import Storm
from esot.plan.model import Region
from esot.policies.problem import cost_along
from esot.settings import Settings
from esot.sources.at_hand import storms_in

_COAST_DEGREES = 0.3


@dataclass(frozen=True, eq=False)
class Backtest:
    """``results`` holds the rows of the ``backtests`` dataset; ``unscored`` gives reasons by storm."""

    results: pd.DataFrame
    unscored: dict[str, str]


def coastal_places(places: Mapping[str, Place]) -> dict[str, Place]:
    """Those from Texas to Maine, inland ones included; not the islands abroad or the points at sea."""
    land = shapely.STRtree([outline for code in STATES for outline in load_state(code).outlines])

    def is_ashore(place: Place) -> bool:
        return bool(len(land.query(shapely.Point(place.longitude, place.latitude), "dwithin", _COAST_DEGREES)))

    return {name: place for name, place in places.items() if name in load_places() or is_ashore(place)}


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
        damaged = [bad.message for bad in products.remarks.unreadable if bad.storm == storm.id]
        if damaged or storm.id not in best.tracks:
            unscored[storm.title] = damaged[0] if damaged else best.malformed.get(storm.id, "It has no best track.")
        elif found := _episodes(products, storm, best, sites, fit, settings):
            episodes += found
        else:
            unscored[storm.title] = "The forecasts at hand threaten no site."
    if not episodes:
        reasons = " ".join(f"{storm}: {reason}" for storm, reason in list(unscored.items())[:5])
        raise InputError(f"No storm could be scored. {reasons}")

    rows = []
    for done, (episode, tuned) in enumerate(zip(episodes, tuned_rules(episodes), strict=True)):
        progress(f"episode {done + 1:,} of {len(episodes):,}")
        advised = esot_rules(episode, fit.held_out(int(episode.storm[4:])), settings.simulation.seed)
        for rule, levels in (advised | fixed_rules(episode) | tuned).items():
            cost = float(cost_along(episode.cost[None], levels[None])[0])
            rows.append((episode.storm, episode.site, rule, max(cost, 0), *episode.outcome(levels)))
    results = pd.DataFrame(rows, columns=["storm", "site", "rule", "cost", "outcome", "lead_hours"])
    return Backtest(results.astype({"lead_hours": float}), unscored)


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
    forecasts, model = storm_forecasts(products, storm, sites[0].state), fit.held_out(storm.year)
    return [e for region in sites if (e := region_episode(forecasts, track, region, model, settings.advice))]
