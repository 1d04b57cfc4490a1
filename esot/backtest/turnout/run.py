"""Runs every test of the turnout advice that the files allow, and sums them up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from esot.backtest.turnout import rivals
from esot.backtest.turnout.by_county import CountyCase, CountySummary, summarise_counties
from esot.backtest.turnout.counted import CountedScore, PeakSummary, PlaceSummary, summarise_peaks, summarise_places
from esot.backtest.turnout.evacuations import CountyScore, NoticeSummary, summarise_notice
from esot.backtest.turnout.scorer import Scorer, Scores
from esot.backtest.turnout.steadiness import Steadiness
from esot.errors import InputError
from esot.evidence.archive import Archive
from esot.evidence.cases import CountedCase
from esot.evidence.orders import Evacuation
from esot.geography.counties import STATES
from esot.nhc.storms import storm_by_id
from esot.plan.model import ShelterPlan
from esot.settings import Settings
from esot.workers import in_workers

_REASONS_SHOWN = 5
_STORMS_WORTH_A_WORKER = 10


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
    by_county: CountySummary | None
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
    county_cases: list[CountyCase]


def run_turnout_backtest(
    archive: Archive,
    plan: ShelterPlan | None,
    counted: Sequence[CountedCase],
    evacuations: Sequence[Evacuation],
    settings: Settings,
    progress: Callable[[str], None] = lambda text: None,
) -> TurnoutBacktest:
    if settings.advice.unsheltered_cost == 0:
        raise InputError("With advice.unsheltered_cost = 0, no rule has a reason to open anything.")
    scorer = Scorer(plan, counted, evacuations, settings)
    states = [plan.state] if plan else list(STATES)
    storms = [(storm, state) for state in states for storm in _storms(archive, scorer, state)]

    forecasts = ((archive.forecasts(storm, state),) for storm, state in storms)
    scored = in_workers(scorer.score, forecasts, worth_starting=len(storms) // _STORMS_WORTH_A_WORKER)

    total = Scores()
    for (storm, state), scores in zip(storms, scored, strict=True):
        progress(f"{state}, {storm_by_id(storm).title}")
        total.add(scores)
    return _result(total, scorer)


def _storms(archive: Archive, scorer: Scorer, state: str) -> list[str]:
    near = {storm.id for storm in archive.storms_near(state)}
    return sorted(near | scorer.storms_with_evidence(state), key=lambda storm: (storm[4:], storm))


def _result(scores: Scores, scorer: Scorer) -> TurnoutBacktest:
    notice = summarise_notice(scores.counties)
    if not (scores.cases or notice or scores.episodes):
        reasons = [f"{title}: {reason}" for title, reason in scores.unscored.items()][:_REASONS_SHOWN]
        raise InputError(f"No storm could be scored. {' '.join(reasons) or 'The forecasts threaten no region.'}")
    costs, savings = _against_rivals(scores, scorer)
    summary = TurnoutSummary(
        regions="plan" if scorer.plan else "states",
        peaks=summarise_peaks(scores.cases),
        places=summarise_places(scores.cases),
        by_county=summarise_counties(scores.county_cases),
        notice=notice,
        modelled_cases=len(scores.episodes),
        modelled_storms=len({episode.storm for episode in scores.episodes}),
        savings=savings,
        steadiness=scores.steadiness,
        cases=sorted(scores.cases, key=lambda case: (case.storm[4:], case.storm, case.region)),
        unscored=scores.unscored,
    )
    return TurnoutBacktest(summary, scores.counties, costs, scores.county_cases)


def _against_rivals(scores: Scores, scorer: Scorer) -> tuple[list[ModelledCost], list[rivals.Saving]]:
    """A rival needs another storm to be tuned on."""
    episodes = scores.episodes
    storms = [episode.storm for episode in episodes]
    rows = []
    savings = []
    for at, unsheltered_cost in enumerate(scorer.unsheltered_costs):
        own = np.array([costs[at] for costs in scores.own_costs])
        by_rule = {rivals.ESOT: own}
        if len(set(storms)) > 1:
            by_rule |= {rule: price(episodes, unsheltered_cost) for rule, price in rivals.RIVALS.items()}
        for rule, costs in by_rule.items():
            priced = zip(episodes, costs.tolist(), strict=True)
            rows += [ModelledCost(each.storm, each.region, rule, unsheltered_cost, cost) for each, cost in priced]
            if rule != rivals.ESOT:
                figures = rivals.saving(storms, own, costs, scorer.settings.simulation.seed)
                savings.append(rivals.Saving(rule, unsheltered_cost, *figures))
    return rows, savings
