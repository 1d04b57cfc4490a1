"""Fits turnout to files of head counts."""

from collections.abc import Sequence
from dataclasses import dataclass

from esot.advice.forecast.history import History
from esot.errors import InputError
from esot.evidence.archive import why_not_whole
from esot.evidence.cases import CountedCase
from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import DIRECT_HIT_SHARE
from esot.turnout.fit import LEAST_CASES, Case, fit_turnout
from esot.turnout.probit import TurnoutFit, load_turnout_fit


@dataclass(frozen=True)
class Refit:
    """``unfitted`` gives reasons by storm."""

    fit: TurnoutFit
    unfitted: dict[str, str]
    notices: list[str]


def refit_turnout(counted: Sequence[CountedCase], forecasts: Sequence[StormForecasts]) -> Refit:
    """``forecasts`` are one for each case."""
    cases = []
    unfitted = {}
    for each, storm in zip(counted, forecasts, strict=True):
        fault = why_not_whole(storm)
        if fault:
            unfitted[storm.storm.title] = fault
        else:
            cases.append(fit_case(each, storm))
    if not cases:
        reasons = " ".join(f"{title}: {reason}" for title, reason in unfitted.items())
        raise InputError(
            f"No count could be fitted. {reasons or 'None is of a covered state or a region of the plan.'}"
        )

    notices = []
    if len(cases) < LEAST_CASES:
        notices.append(
            f"With fewer than {LEAST_CASES} cases, only the level of turnout and its spread are fitted. "
            "The rest is the shipped fit's."
        )
    return Refit(fit_turnout(cases, load_turnout_fit()), unfitted, notices)


def fit_case(counted: CountedCase, forecasts: StormForecasts) -> Case:
    region = counted.region
    history = History.from_forecasts(forecasts).of_counties(load_state(region.state).positions(region.fips))
    return Case(counted.storm, counted.peak, region.people / DIRECT_HIT_SHARE, history.strength, history.wind_kt)
