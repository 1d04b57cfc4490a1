"""A backtest in figures: rules compared, and simulated revisions against real ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from esot.arrays import Array
from esot.backtest.onset.rules import RULES
from esot.geography.places import load_places
from esot.nhc.products import Advisory
from esot.revisions.fit import shock_bounds
from esot.revisions.model import RevisionFit
from esot.revisions.pairs import revision_pairs

QUANTILES = np.linspace(0.05, 0.95, 19)
_RESAMPLES = 2000
_COUNTED_OUTCOMES = ("in_time", "late", "missed", "false_alarm")


def compare_rules(results: pd.DataFrame, seed: int) -> list[dict[str, Any]]:
    """A record per rule. Intervals are 95%, from resampling whole storms, and need two storms or more.

    ``esot_saves`` is the rule's mean cost less esot's, paired storm by storm.
    """
    totals = _storm_totals(results)
    storms = len(totals)
    esot_rows = results[results["rule"] == "esot"]
    episodes = esot_rows.groupby("storm").size().loc[totals.index].to_numpy()
    picks = np.random.default_rng(seed).integers(storms, size=(_RESAMPLES, storms))
    picked_episodes = episodes[picks].sum(axis=1)

    def estimate(name: str, by_storm: pd.Series) -> dict[str, float | None]:
        mean = float(by_storm.sum() / episodes.sum())
        low = high = None
        if storms > 1:
            picked_costs = by_storm.to_numpy()[picks].sum(axis=1)
            low, high = np.quantile(picked_costs / picked_episodes, [0.025, 0.975]).tolist()
        return {name: mean, f"{name}_low": low, f"{name}_high": high}

    records = []
    for rule in RULES:
        if rule not in totals:
            continue
        own = results[results["rule"] == rule]
        record: dict[str, Any] = {"rule": rule, "episodes": len(own), "storms": storms}
        record |= estimate("mean_cost", totals[rule])
        record |= estimate("esot_saves", totals[rule] - totals["esot"])
        record |= _outcome_counts(own)
        record["median_lead_hours"] = _median_lead_hours(own)
        records.append(record)
    return records


def _storm_totals(results: pd.DataFrame) -> pd.DataFrame:
    """The total cost, with a row per storm and a column per rule."""
    return results.pivot_table(index="storm", columns="rule", values="cost", aggfunc="sum")


def _outcome_counts(rows: pd.DataFrame) -> dict[str, int]:
    counts = rows["outcome"].value_counts()
    return {outcome: int(counts.get(outcome, 0)) for outcome in _COUNTED_OUTCOMES}


def _median_lead_hours(rows: pd.DataFrame) -> float | None:
    """Over the episodes with both an order and a foreseeable wind."""
    leads = rows.loc[rows["outcome"].isin(["in_time", "late"]), "lead_hours"]
    return float(leads.median()) if len(leads) else None


def worst_storms(results: pd.DataFrame, rival: str, count: int = 5) -> dict[str, float]:
    """The storms in which esot cost the most over a rival, and by how much in all."""
    totals = _storm_totals(results)
    excess = totals["esot"] - totals[rival]
    largest = excess.nlargest(count)
    return largest[largest > 0].to_dict()


def reliability(advisories: Sequence[Advisory], fit: RevisionFit) -> dict[str, list[float]]:
    """By kind, the share of real 12-hour revisions below each of ``QUANTILES`` of the simulated ones.

    Each season is judged by the model fitted without it. A rounded value counts in proportion.
    """
    all_pairs = revision_pairs(advisories, load_places())
    below: dict[str, list[Array]] = {}
    for (kind, season), pairs in all_pairs.groupby(["kind", "season"]):
        model = fit.held_out(season)
        rates = model.strength_rates if kind == "strength" else model.timing_rates
        below.setdefault(kind, []).append(_shares_below(pairs, rates))
    return {kind: np.concatenate(shares).mean(axis=0).tolist() for kind, shares in below.items()}


def _shares_below(pairs: pd.DataFrame, rates: Sequence[float]) -> Array:
    """[pair, quantile]: how much of each real revision's range lies below each quantile of the simulated ones."""
    low_shock, high_shock = shock_bounds(pairs, rates)
    low = ndtr(low_shock)[:, None]
    high = ndtr(high_shock)[:, None]
    width = np.maximum(high - low, 1e-12)
    return np.clip((QUANTILES - low) / width, 0, 1)
