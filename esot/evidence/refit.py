"""Fits turnout to files of head counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esot.advice.forecast.history import History
from esot.errors import InputError
from esot.evidence.archive import why_not_whole
from esot.evidence.cases import CountedCase
from esot.geography.counties import load_state
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import DIRECT_HIT_SHARE, Region
from esot.turnout.case import Case, Parts
from esot.turnout.county_size import county_sizes
from esot.turnout.fit import LEAST_CASES, fit_turnout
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
            cases.append(case_in([each.region], storm, each.peak, _counties_as_parts(each)))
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


def case_in(regions: Sequence[Region], forecasts: StormForecasts, people: int, parts: Parts | None) -> Case:
    """The peak of ``people`` in those regions together, beside the storm's forecasts for their counties."""
    counties = tuple(fips for region in regions for fips in region.fips)
    history = History.from_forecasts(forecasts).of_counties(load_state(forecasts.state).positions(counties))
    return Case(
        storm=forecasts.storm.id,
        people=people,
        residents=np.concatenate([region.people for region in regions]) / DIRECT_HIT_SHARE,
        strength=history.strength,
        wind_kt=history.wind_kt,
        soon=history.soon,
        sizes=np.concatenate([county_sizes(region) for region in regions]),
        parts=parts,
    )


def _counties_as_parts(counted: CountedCase) -> Parts | None:
    if counted.by_county is None or len(counted.by_county) == 1:
        return None
    peaks = np.array([counted.by_county[fips].most_people for fips in counted.region.fips])
    return Parts(peaks, of_county=np.arange(len(peaks)))
