"""Runs every test of the turnout advice that the files allow."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from esot.advice.briefing import advisable_regions
from esot.advice.order import Order
from esot.backtest.turnout import rivals
from esot.backtest.turnout.counted import (
    CountedScore,
    PeakSummary,
    PlaceSummary,
    score_case,
    summarise_peaks,
    summarise_places,
)
from esot.backtest.turnout.episode import Episode, projection_of
from esot.backtest.turnout.evacuations import CountyScore, NoticeSummary, score_county, summarise_notice
from esot.backtest.turnout.follow import Advised, PastStorm, follow
from esot.backtest.turnout.steadiness import Steadiness, steadiness
from esot.errors import InputError
from esot.evidence.archive import Archive, why_not_whole
from esot.evidence.cases import CountedCase
from esot.evidence.orders import Evacuation
from esot.evidence.standard import county_region, state_region
from esot.geography.counties import STATES
from esot.nhc.storms import storm_by_id
from esot.plan.model import Region, ShelterPlan
from esot.settings import Settings

OTHER_UNSHELTERED_COSTS = (10.0, 60.0)
_WORTH_PRICING = 0.25  # of the first step: with fewer people projected, no rule would open anything
_REASONS_SHOWN = 5


@dataclass(frozen=True)
class ModelledCost:
    storm: str
    region: str
    rule: str
    unsheltered_cost: float
    cost: float


@dataclass(frozen=True)
class TurnoutSummary:
    """A test for which no file was given is None or empty. ``unscored`` gives reasons by storm."""

    regions: str
    peaks: PeakSummary | None
    places: PlaceSummary | None
    notice: list[NoticeSummary]
    modelled_cases: int
    modelled_storms: int
    savings: list[rivals.Saving]
    steadiness: Steadiness
    cases: list[CountedScore]
    unscored: dict[str, str]


@dataclass(frozen=True)
class TurnoutBacktest:
    summary: TurnoutSummary
    counties: list[CountyScore]
    costs: list[ModelledCost]


def run_turnout_backtest(
    archive: Archive,
    plan: ShelterPlan | None,
    counted: Sequence[CountedCase],
    evacuations: Sequence[Evacuation],
    settings: Settings,
    progress: Callable[[str], None] = lambda text: None,
) -> TurnoutBacktest:
    """With no plan, each state is one region, and for the orders each county is."""
    if settings.advice.unsheltered_cost == 0:
        raise InputError("With advice.unsheltered_cost = 0, no rule has a reason to open anything.")
    scorer = _Scorer(plan, counted, evacuations, settings)
    for state in [plan.state] if plan else STATES:
        for storm in scorer.storms(archive, state):
            progress(f"{state}, {storm_by_id(storm).title}")
            scorer.score(PastStorm(archive.forecasts(storm, state), settings))
    return scorer.result()


@dataclass
class _Scorer:
    """Takes one storm in one state at a time, and keeps only the scores."""

    plan: ShelterPlan | None
    counted: Sequence[CountedCase]
    evacuations: Sequence[Evacuation]
    settings: Settings

    cases: list[CountedScore] = field(default_factory=list)
    counties: list[CountyScore] = field(default_factory=list)
    episodes: list[Episode] = field(default_factory=list)
    own_costs: list[list[float]] = field(default_factory=list)  # [episode, unsheltered cost]
    steadiness: Steadiness = Steadiness()
    unscored: dict[str, str] = field(default_factory=dict)

    @property
    def unsheltered_costs(self) -> list[float]:
        return list(dict.fromkeys([self.settings.advice.unsheltered_cost, *OTHER_UNSHELTERED_COSTS]))

    def storms(self, archive: Archive, state: str) -> list[str]:
        storms = {storm.id for storm in archive.storms_near(state)}
        storms |= {case.storm for case in self.counted if case.region.state == state}
        if any(each.state == state for each in self.evacuations):
            storms |= {each.storm for each in self.evacuations}
        return sorted(storms, key=lambda storm: (storm[4:], storm))

    def score(self, past: PastStorm) -> None:
        fault = why_not_whole(past.forecasts)
        if fault:
            self.unscored[past.forecasts.storm.title] = fault
            return
        for region in advisable_regions(self.plan) if self.plan else [state_region(past.forecasts.state)]:
            self._score_region(past, region)
        self._score_counties(past)

    def _score_region(self, past: PastStorm, region: Region) -> None:
        storm = past.forecasts.storm.id
        cases = [case for case in self.counted if case.storm == storm and case.region == region]
        (last,) = past.orders(region, past.moments[-1:])
        is_priced = projection_of(last).peak.sum() >= _WORTH_PRICING * last.decision.steps[1]
        if not (cases or is_priced):
            return
        orders = past.orders(region)
        advice = list(follow(orders))
        self.cases += [score_case(case, advice, self.settings.advice.lead_hours) for case in cases]
        self.steadiness += steadiness(advice)
        if is_priced:
            episode = Episode.from_orders(storm, orders)
            self.episodes.append(episode)
            self.own_costs.append(list(self._own_costs(episode, orders, advice)))

    def _own_costs(self, episode: Episode, orders: Sequence[Order], advice: Sequence[Advised]) -> Iterator[float]:
        as_set = self.settings.advice.unsheltered_cost
        for cost in self.unsheltered_costs:
            followed = advice if cost == as_set else follow(orders, penalty_scale=cost / as_set)
            places = np.array([advised.places for advised in followed])
            yield float(episode.cost(episode.covering(places), cost))

    def _score_counties(self, past: PastStorm) -> None:
        """In each storm of the orders' file, every county that it ever names: the others may have no zone to empty."""
        storm = past.forecasts.storm.id
        state = past.forecasts.state
        if not any(each.storm == storm for each in self.evacuations):
            return
        in_state = [each for each in self.evacuations if each.state == state]
        ordered = {each.county: each for each in in_state if each.storm == storm}
        for county in sorted({each.county for each in in_state}):
            region = self._region_of(state, county)
            if region:
                self.counties.append(score_county(past, region, county, ordered.get(county)))

    def _region_of(self, state: str, county: str) -> Region | None:
        if self.plan is None:
            return county_region(state, county)
        return next((region for region in advisable_regions(self.plan) if county in region.fips), None)

    def result(self) -> TurnoutBacktest:
        notice = summarise_notice(self.counties)
        if not (self.cases or notice or self.episodes):
            reasons = [f"{title}: {reason}" for title, reason in self.unscored.items()][:_REASONS_SHOWN]
            raise InputError(f"No storm could be scored. {' '.join(reasons) or 'The forecasts threaten no region.'}")
        costs, savings = self._against_rivals()
        summary = TurnoutSummary(
            regions="plan" if self.plan else "states",
            peaks=summarise_peaks(self.cases),
            places=summarise_places(self.cases),
            notice=notice,
            modelled_cases=len(self.episodes),
            modelled_storms=len({episode.storm for episode in self.episodes}),
            savings=savings,
            steadiness=self.steadiness,
            cases=sorted(self.cases, key=lambda case: (case.storm[4:], case.storm, case.region)),
            unscored=self.unscored,
        )
        return TurnoutBacktest(summary, self.counties, costs)

    def _against_rivals(self) -> tuple[list[ModelledCost], list[rivals.Saving]]:
        """A rival needs another storm to be tuned on."""
        storms = [episode.storm for episode in self.episodes]
        rows = []
        savings = []
        for at, unsheltered_cost in enumerate(self.unsheltered_costs):
            own = np.array([costs[at] for costs in self.own_costs])
            by_rule = {rivals.ESOT: own}
            if len(set(storms)) > 1:
                by_rule |= {rule: price(self.episodes, unsheltered_cost) for rule, price in rivals.RIVALS.items()}
            for rule, costs in by_rule.items():
                priced = zip(self.episodes, costs.tolist(), strict=True)
                rows += [ModelledCost(each.storm, each.region, rule, unsheltered_cost, cost) for each, cost in priced]
                if rule != rivals.ESOT:
                    figures = rivals.saving(storms, own, costs, self.settings.simulation.seed)
                    savings.append(rivals.Saving(rule, unsheltered_cost, *figures))
        return rows, savings
