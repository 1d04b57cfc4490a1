"""A storm's advice and records, side by side for each region."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from esot.english import listed
from esot.files.datasets import Datasets
from esot.plan.model import ShelterPlan
from esot.recorded.ledger import recorded_counts, recorded_places, turnout_counts
from esot.reports.after_action.orders_given import orders_given

Series = list[tuple[datetime, int]]  # in order of time; each figure holds until the next


@dataclass(frozen=True)
class Expected:
    """A briefing's peak of people, at 10%, 50% and 90%."""

    low: float
    median: float
    high: float


@dataclass(frozen=True)
class RegionAccount:
    """``advised`` are the places open after each briefing, and ``orders`` those of the ones that said to open more.

    ``came`` is ``inside`` less the people who were there before the storm threatened.
    ``expected`` is from the last briefing before anyone was known to have come.
    """

    title: str
    advised: Series
    orders: Series
    opened: Series
    inside: Series
    came: Series
    expected: Expected | None

    @property
    def has_story(self) -> bool:
        return bool(self.orders or peak(self.opened) or peak(self.inside))

    @property
    def most_without_place(self) -> int | None:
        """The most people ever counted beyond the places then open. None unless both were recorded."""
        if not (self.inside and self.opened):
            return None
        return max(0, *(people - value_at(self.opened, at) for at, people in self.inside))


@dataclass(frozen=True)
class StormAccount:
    """``regions`` are those where anything was ordered, opened or counted, and ``quiet`` the titles of the rest."""

    regions: tuple[RegionAccount, ...]
    quiet: tuple[str, ...]
    has_advice: bool
    notices: tuple[str, ...]


def peak(series: Series) -> int | None:
    return max((value for _, value in series), default=None)


def first_time(series: Series) -> datetime | None:
    """When it was first above zero."""
    return next((at for at, value in series if value), None)


def value_at(series: Series, time: datetime) -> int:
    return next((value for at, value in reversed(series) if at <= time), 0)


def summed(several: Iterable[Series]) -> Series:
    changes: dict[datetime, int] = {}
    for series in several:
        last = 0
        for at, value in series:
            changes[at] = changes.get(at, 0) + value - last
            last = value
    totals: Series = []
    for at in sorted(changes):
        totals.append((at, changes[at] + (totals[-1][1] if totals else 0)))
    return totals


def storm_account(datasets: Datasets, storm: str, plan: ShelterPlan, run_id: str) -> StormAccount:
    """``run_id`` is that of today's plan and settings, whose advice is preferred where an advisory has several."""
    advice, notices = orders_given(datasets, storm, run_id)
    opened = recorded_places(datasets, storm, plan)
    inside = recorded_counts(datasets, storm)
    came = turnout_counts(datasets, storm, plan)
    if strangers := sorted(inside.keys() - {region.name for region in plan.regions}):
        notices.append(f"Counts of regions that this plan lacks are left out: {listed(strangers, most=8)}.")

    accounts = []
    for region in plan.regions:
        briefings = advice[advice["region"] == region.name].set_index("advised_at")
        own_came = came.get(region.name, [])
        account = RegionAccount(
            region.title,
            advised=_places(briefings),
            orders=_places(briefings[briefings["is_order"]]),
            opened=opened.get(region.name, []),
            inside=inside.get(region.name, []),
            came=own_came,
            expected=_expected(briefings, before=first_time(own_came)),
        )
        accounts.append(account)
    told = sorted((each for each in accounts if each.has_story), key=_prominence, reverse=True)
    quiet = tuple(each.title for each in accounts if not each.has_story)
    return StormAccount(tuple(told), quiet, not advice.empty, tuple(notices))


def _prominence(account: RegionAccount) -> tuple[int, int]:
    return peak(account.inside) or 0, peak(account.orders) or 0


def _places(briefings: pd.DataFrame) -> Series:
    return [(at.to_pydatetime(), int(places)) for at, places in briefings["places_advised"].items()]


def _expected(briefings: pd.DataFrame, before: datetime | None) -> Expected | None:
    forecasts = briefings.dropna(subset="demand_median")
    forecasts = forecasts[forecasts.index < before] if before else forecasts.sort_values("demand_median")
    if forecasts.empty:
        return None
    last = forecasts.iloc[-1]
    return Expected(float(last["demand_low"]), float(last["demand_median"]), float(last["demand_high"]))
