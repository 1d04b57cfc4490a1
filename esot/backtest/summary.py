"""A backtest in figures: rules compared, and simulated revisions against real ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from esot.advice.fit import shock_bounds
from esot.advice.pairs import revision_pairs
from esot.advice.revision import RevisionFit
from esot.backtest.rules import RULES
from esot.geography.places import load_places
from esot.nhc.products import Advisory

QUANTILES = np.linspace(0.05, 0.95, 19)
_RESAMPLES = 2000


def compare_rules(results: pd.DataFrame, seed: int) -> list[dict[str, Any]]:
    """A record per rule. Intervals are 95%, from resampling whole storms, and need two storms or more.

    ``esot_saves`` is the rule's mean cost less esot's, paired storm by storm.
    """
    totals = results.pivot_table(index="storm", columns="rule", values="cost", aggfunc="sum")
    episodes = results[results["rule"] == "esot"].groupby("storm").size().loc[totals.index].to_numpy()
    picks = np.random.default_rng(seed).integers(len(totals), size=(_RESAMPLES, len(totals)))

    def estimate(name: str, by_storm: pd.Series) -> dict[str, float | None]:
        means = by_storm.to_numpy()[picks].sum(axis=1) / episodes[picks].sum(axis=1)
        low, high = np.quantile(means, [0.025, 0.975]).tolist() if len(totals) > 1 else (None, None)
        return {name: float(by_storm.sum() / episodes.sum()), f"{name}_low": low, f"{name}_high": high}

    records = []
    for rule in (rule for rule in RULES if rule in totals):
        own = results[results["rule"] == rule]
        leads = own.loc[own["outcome"].isin(["in_time", "late"]), "lead_hours"]
        records.append(
            {"rule": rule, "episodes": len(own), "storms": len(totals)}
            | estimate("mean_cost", totals[rule])
            | estimate("esot_saves", totals[rule] - totals["esot"])
            | {
                outcome: int((own["outcome"] == outcome).sum())
                for outcome in ("in_time", "late", "missed", "false_alarm")
            }
            | {"median_lead_hours": float(leads.median()) if len(leads) else None}
        )
    return records


def worst_storms(results: pd.DataFrame, rival: str, count: int = 5) -> dict[str, float]:
    """The storms in which esot cost the most over a rival, and by how much in all."""
    totals = results.pivot_table(index="storm", columns="rule", values="cost", aggfunc="sum")
    excess = (totals["esot"] - totals[rival]).nlargest(count)
    return excess[excess > 0].to_dict()


def reliability(advisories: Sequence[Advisory], fit: RevisionFit) -> dict[str, list[float]]:
    """By kind, the share of real 12-hour revisions below each of ``QUANTILES`` of the simulated ones.

    Each season is judged by the model fitted without it. A rounded value counts in proportion.
    """
    below: dict[str, list[np.ndarray]] = {}
    for (kind, season), pairs in revision_pairs(advisories, load_places()).groupby(["kind", "season"]):
        low, high = ndtr(shock_bounds(pairs, getattr(fit.held_out(season), f"{kind}_rates")))[..., None]
        below.setdefault(kind, []).append(np.clip((QUANTILES - low) / np.maximum(high - low, 1e-12), 0, 1))
    return {kind: np.concatenate(shares).mean(axis=0).tolist() for kind, shares in below.items()}
