"""Every test of the turnout advice, for one storm in one state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from esot.advice.briefing import advisable_regions
from esot.advice.orders.rule import Order
from esot.backtest.turnout.by_county import CountyCase, score_county_case
from esot.backtest.turnout.counted import CountedScore, score_case
from esot.backtest.turnout.episode import Episode, projection_of
from esot.backtest.turnout.evacuations import CountyScore, score_county
from esot.backtest.turnout.follow import Advised, PastStorm, follow
from esot.backtest.turnout.steadiness import Steadiness, steadiness
from esot.evidence.archive import why_not_whole
from esot.evidence.cases import CountedCase, Timeline
from esot.evidence.orders import Evacuation
from esot.evidence.standard import county_alone, county_region, state_region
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
    county_cases: list[CountyCase] = field(default_factory=list)
    episodes: list[Episode] = field(default_factory=list)
    own_costs: list[list[float]] = field(default_factory=list)  # [episode, unsheltered cost]
    steadiness: Steadiness = field(default_factory=Steadiness)
    unscored: dict[str, str] = field(default_factory=dict)

    def add(self, other: "Scores") -> None:
        self.cases += other.cases
        self.counties += other.counties
        self.county_cases += other.county_cases
        self.episodes += other.episodes
        self.own_costs += other.own_costs
        self.steadiness += other.steadiness
        self.unscored |= other.unscored


@dataclass(frozen=True)
class Scorer:
    """With no plan, each state is one region, and for the tests by county each county is."""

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
        scores = self._score_counties(past)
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

    def _score_counties(self, past: PastStorm) -> Scores:
        """Against counts and against orders. Where both ask about the same region, its advice is worked out once."""
        counted = self._counted_counties(past)
        evacuations = self._evacuations(past)
        scores = Scores()
        for county in sorted({*counted, *evacuations}):
            advice_by_region: dict[Region, list[Advised]] = {}
            if county in counted:
                alone, timeline = counted[county]
                advice_by_region[alone] = list(follow(past.orders(alone)))
                scores.county_cases.append(score_county_case(past, advice_by_region[alone], timeline))
            region = self._region_of(past.forecasts.state, county)
            if region and county in evacuations:
                advice = advice_by_region.get(region) or follow(past.orders(region))
                scores.counties.append(score_county(past, advice, county, evacuations[county]))
        return scores

    def _counted_counties(self, past: PastStorm) -> dict[str, tuple[Region, Timeline]]:
        """By FIPS code, each county as a region, with its counts. One with no places cannot be advised alone."""
        state = past.forecasts.state
        found = {}
        for case in self.counted:
            if (case.storm, case.region.state) != (past.forecasts.storm.id, state):
                continue
            for county, timeline in (case.by_county or {}).items():
                alone = county_alone(case.region, county) if self.plan else county_region(state, county)
                if alone.classes:
                    found[county] = alone, timeline
        return found

    def _evacuations(self, past: PastStorm) -> dict[str, Evacuation | None]:
        """In each storm of the orders' file, every county that it ever names: the others may have no zone to empty."""
        storm = past.forecasts.storm.id
        if not any(each.storm == storm for each in self.evacuations):
            return {}
        in_state = [each for each in self.evacuations if each.state == past.forecasts.state]
        ordered = {each.county: each for each in in_state if each.storm == storm}
        return {each.county: ordered.get(each.county) for each in in_state}

    def _region_of(self, state: str, county: str) -> Region | None:
        if self.plan is None:
            return county_region(state, county)
        return next((region for region in advisable_regions(self.plan) if county in region.fips), None)
