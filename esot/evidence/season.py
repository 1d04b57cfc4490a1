"""Refits turnout after a season, with the head counts that were recorded added to the shipped evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from esot.english import counted, listed
from esot.errors import InputError
from esot.evidence.archive import why_not_whole
from esot.evidence.refit import Refit, case_in
from esot.files.datasets import Datasets
from esot.nhc.forecasts import StormForecasts
from esot.nhc.storms import storm_by_id
from esot.plan.model import ShelterPlan
from esot.recorded.ledger import recorded_storms, turnout_counts
from esot.turnout.added import StormErrors, errors_left_out, fit_with_added, typical_ratio
from esot.turnout.case import Case, Parts
from esot.turnout.probit import TurnoutFit, load_turnout_fit

_NOTICEABLE = 1.02  # errors within this ratio of each other are called the same
_FEW_STORMS = 5


@dataclass(frozen=True)
class SeasonRefit(Refit):
    """``verdict`` says in plain sentences whether the new fit scores better than the one in use."""

    errors: list[StormErrors]
    verdict: str


def recorded_peaks(datasets: Datasets, plan: ShelterPlan) -> dict[str, dict[str, int]]:
    """By storm and region, the highest count. A region with no count is unknown, not empty, so it is left out."""
    with_demand = {region.name for region in plan.regions if not region.lacks_population}
    peaks: dict[str, dict[str, int]] = {}
    for storm in recorded_storms(datasets):
        for region, counts in turnout_counts(datasets, storm, plan).items():
            if counts and region in with_demand:
                peaks.setdefault(storm, {})[region] = max(people for _, people in counts)
    return peaks


def refit_with_records(
    peaks: Mapping[str, Mapping[str, int]],
    forecasts: Sequence[StormForecasts],
    unfetched: Mapping[str, str],
    plan: ShelterPlan,
    in_use: TurnoutFit,
) -> SeasonRefit:
    """Each storm of the ``peaks`` has its ``forecasts``, or else a reason among the ``unfetched``."""
    cases = []
    unfitted = dict(unfetched)
    for each in forecasts:
        fault = why_not_whole(each)
        if fault:
            unfitted[each.storm.title] = fault
        else:
            cases.append(_case(each, peaks[each.storm.id], plan))
    if not cases:
        reasons = " ".join(f"{title}: {reason}" for title, reason in unfitted.items())
        raise InputError(f"No recorded head count could be fitted. {reasons}")

    shipped = load_turnout_fit()
    fit = fit_with_added(shipped, cases)
    errors = [errors_left_out(case, in_use, fit) for case in cases]
    return SeasonRefit(fit, unfitted, _counted_twice(cases, shipped), errors, verdict(errors))


def _case(forecasts: StormForecasts, peaks: Mapping[str, int], plan: ShelterPlan) -> Case:
    """A storm's regions err together, so they are the parts of one case, as a state's counties are."""
    regions = [plan.region(name) for name in peaks]
    region_of_county = np.repeat(np.arange(len(regions)), [len(region.fips) for region in regions])
    parts = Parts(np.array(list(peaks.values())), region_of_county)
    return case_in(regions, forecasts, sum(peaks.values()), parts)


def _counted_twice(cases: Sequence[Case], shipped: TurnoutFit) -> list[str]:
    titles = [storm_by_id(case.storm).title for case in cases if case.storm in shipped.without_storm]
    if not titles:
        return []
    return [f"The shipped fit already has counts from {listed(titles)}, so the new fit may count those people twice."]


def verdict(errors: Sequence[StormErrors]) -> str:
    if len(errors) == 1:
        return (
            "It is too soon to tell whether the new fit is better. Head counts were recorded in only one storm, "
            "so leaving that storm out leaves nothing new to test."
        )
    new = typical_ratio([each.new for each in errors])
    in_use = typical_ratio([each.in_use for each in errors])
    wins = sum(each.new < each.in_use for each in errors)
    sentences = [
        f"On storms left out, the new fit scores {_comparison(new, in_use)} the fit in use.",
        f"It misses a region's peak by a typical factor of {new:.2f}, and the fit in use by {in_use:.2f}.",
        f"It is nearer in {wins} of the {counted(len(errors), 'recorded storm')}.",
    ]
    if len(errors) < _FEW_STORMS:
        sentences.append("With so few storms, a difference may be chance.")
    return " ".join(sentences)


def _comparison(new: float, in_use: float) -> str:
    if new * _NOTICEABLE < in_use:
        return "better than"
    return "worse than" if new > in_use * _NOTICEABLE else "about the same as"
