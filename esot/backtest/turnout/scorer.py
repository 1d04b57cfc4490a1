"""Every test of the turnout advice, for one storm in one state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from esot.advice.briefing import advisable_regions
from esot.advice.orders.rule import Order
from esot.backtest.turnout.counted import CountedScore, score_case
from esot.backtest.turnout.episode import Episode, projection_of
from esot.backtest.turnout.evacuations import CountyScore, score_county
from esot.backtest.turnout.follow import Advised, PastStorm, follow
from esot.backtest.turnout.steadiness import Steadiness, steadiness
from esot.evidence.archive import why_not_whole
from esot.evidence.cases import CountedCase
from esot.evidence.orders import Evacuation
from esot.evidence.standard import county_region, state_region
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region, ShelterPlan
from esot.settings import Settings

_OTHER_UNSHELTERED_COSTS = (10.0, 60.0)
_WORTH_PRICING = 0.25  # of the first step: with fewer people projected, no rule would open anything


@dataclass
class Scores:
    """Of one storm in one state, or of many. ``unscored`` gives reasons by storm."""

    cases: list[CountedScore] = field(default_factory=list)
    counties: list[CountyScore] = field(default_factory=list)
    episodes: list[Episode] = field(default_factory=list)
    own_costs: list[list[float]] = field(default_factory=list)  # [episode, unsheltered cost]
    steadiness: Steadiness = field(default_factory=Steadiness)
    unscored: dict[str, str] = field(default_factory=dict)

    def add(self, other: "Scores") -> None:
        self.cases += other.cases
        self.counties += other.counties
        self.episodes += other.episodes
        self.own_costs += other.own_costs
        self.steadiness += other.steadiness
        self.unscored |= other.unscored


@dataclass(frozen=True)
class Scorer:
    """With no plan, each state is one region, and for the orders each county is."""

    plan: ShelterPlan | None
    counted: Sequence[CountedCase]
    evacuations: Sequence[Evacuation]
    settings: Settings

    @property
    def unsheltered_costs(self) -> list[float]:
        return list(dict.fromkeys([self.settings.advice.unsheltered_cost, *_OTHER_UNSHELTERED_COSTS]))

    def storms_with_evidence(self, state: str) -> set[str]:
        storms = {case.storm for case in self.counted if case.region.state == state}
        if any(each.state == state for each in self.evacuations):
            storms |= {each.storm for each in self.evacuations}
        return storms

    def score(self, forecasts: StormForecasts) -> Scores:
        fault = why_not_whole(forecasts)
        if fault:
            return Scores(unscored={forecasts.storm.title: fault})
        past = PastStorm(forecasts, self.settings)
        scores = Scores(counties=list(self._score_counties(past)))
        regions = advisable_regions(self.plan) if self.plan else [state_region(forecasts.state)]
        for region in regions:
            scores.add(self._score_region(past, region))
        return scores

    def _score_region(self, past: PastStorm, region: Region) -> Scores:
        storm = past.forecasts.storm.id
        cases = [case for case in self.counted if case.storm == storm and case.region == region]
        (last,) = past.orders(region, past.moments[-1:])
        is_priced = projection_of(last).peak.sum() >= _WORTH_PRICING * last.decision.steps[1]
        if not (cases or is_priced):
            return Scores()

        orders = past.orders(region)
        advice = list(follow(orders))
        scores = Scores(steadiness=steadiness(advice))
        scores.cases = [score_case(case, advice, self.settings.advice.lead_hours) for case in cases]
        if is_priced:
            episode = Episode.from_orders(storm, orders)
            scores.episodes = [episode]
            scores.own_costs = [list(self._own_costs(episode, orders, advice))]
        return scores

    def _own_costs(self, episode: Episode, orders: Sequence[Order], advice: Sequence[Advised]) -> Iterator[float]:
        as_set = self.settings.advice.unsheltered_cost
        for cost in self.unsheltered_costs:
            followed = advice if cost == as_set else follow(orders, penalty_scale=cost / as_set)
            places = np.array([advised.places for advised in followed])
            yield float(episode.cost(episode.covering(places), cost))

    def _score_counties(self, past: PastStorm) -> Iterator[CountyScore]:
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
                yield score_county(past, region, county, ordered.get(county))

    def _region_of(self, state: str, county: str) -> Region | None:
        if self.plan is None:
            return county_region(state, county)
        return next((region for region in advisable_regions(self.plan) if county in region.fips), None)
