"""Fits the probit to real peaks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from esot.arrays import Array
from esot.errors import InputError
from esot.turnout.probit import FEW_PEOPLE, Probit, TurnoutFit

LEAST_CASES = 15  # with fewer, only the level of turnout is fitted, starting from an earlier fit
_START = Probit(intercept=-4, hurricane=1, severity=1, sigma=1)
_EARLIER_FIT_CASES = 3  # how many cases an earlier fit counts for
# The fit adds more to both sides than the score does. A count of a few dozen then pulls less on the counts of
# thousands, where running low does harm.
_FIT_PEOPLE = 2 * FEW_PEOPLE


@dataclass(frozen=True, eq=False)
class Case:
    """One storm's peak in some counties, with ``strength[advisory, county, threshold]`` and ``wind_kt[advisory]``."""

    storm: str
    people: int
    residents: Array
    strength: Array
    wind_kt: Array

    def projected(self, probit: Probit) -> float:
        lift = probit.lift(self.strength[..., 1], self.strength[..., 2], self.wind_kt[:, None])
        return float(self.residents @ probit.share(lift.max(axis=0)))


def fit_turnout(cases: Sequence[Case], earlier: TurnoutFit | None) -> TurnoutFit:
    """On all the cases, and without each storm. ``earlier`` stands in for what few cases cannot tell."""
    if not any(case.strength[..., 1].any() for case in cases):
        raise InputError("None of the counts is from a storm that brought a chance of 50 kt, so nothing can be fitted.")
    storms = sorted({case.storm for case in cases})
    has_enough = len(cases) >= LEAST_CASES

    def fit(without: str) -> Probit:
        kept = [case for case in cases if case.storm != without]
        if len(kept) >= LEAST_CASES or earlier is None:
            return _fit_all(kept)
        return _fit_level(kept, earlier.held_out(without))

    # A fit that leans on an earlier one holds that one's storms too.
    held_out = storms if has_enough or earlier is None else sorted({*storms, *earlier.without_storm})
    without_storm = {storm: fit(storm) for storm in held_out}
    return TurnoutFit(cases=len(cases), storms=len(storms), probit=fit(""), without_storm=without_storm)


def log_errors(cases: Sequence[Case], probit: Probit, few: float = FEW_PEOPLE) -> Array:
    """[case]: the log of projected over counted."""
    return np.log([(case.projected(probit) + few) / (case.people + few) for case in cases])


def _fit_all(cases: Sequence[Case]) -> Probit:
    names = ("intercept", "hurricane", "severity")

    def probit(values: Array) -> Probit:
        return _START.model_copy(update=dict(zip(names, values.tolist(), strict=True)))

    start = [getattr(_START, name) for name in names]
    best = least_squares(lambda x: log_errors(cases, probit(x), _FIT_PEOPLE), start, bounds=([-8, 0, 0], [0, 5, 5]))
    fitted = probit(best.x.round(3))
    return _with_sigma(fitted, cases, fitted_values=len(names))


def _fit_level(cases: Sequence[Case], earlier: Probit) -> Probit:
    """The earlier fit, with its intercept moved towards the cases as far as their number warrants."""
    if not cases:
        return earlier
    # This is close to the change in the log of people for a unit of intercept, at the shares that occur.
    people_per_intercept = -earlier.intercept - 1

    def moved(shift: float) -> Probit:
        return earlier.model_copy(update={"intercept": earlier.intercept + shift})

    def misfit(shift: Array) -> Array:
        pull_back = np.sqrt(_EARLIER_FIT_CASES) * people_per_intercept * shift
        return np.append(log_errors(cases, moved(float(shift[0])), _FIT_PEOPLE), pull_back)

    fitted = moved(round(float(least_squares(misfit, [0.0], bounds=(-2, 2)).x[0]), 3))
    return _with_sigma(fitted, cases, fitted_values=1, own_weight=LEAST_CASES)


def _with_sigma(probit: Probit, cases: Sequence[Case], fitted_values: int, own_weight: int = 0) -> Probit:
    """The likeliest sigma, in which the probit's own counts for ``own_weight`` cases."""
    projected = [case.projected(probit) for case in cases]
    # Errors after a fit are smaller than those of the next storm.
    squares = log_errors(cases, probit) ** 2 * (len(cases) + own_weight) / (len(cases) + own_weight - fitted_values)

    def misfit(sigma: float) -> float:
        trial = probit.model_copy(update={"sigma": sigma})
        variance = np.array([trial.sigma_for(people) for people in projected]) ** 2
        pull_back = own_weight * (np.log(sigma**2) + (probit.sigma / sigma) ** 2)
        return float(np.sum(np.log(variance) + squares / variance) + pull_back)

    sigma = float(minimize_scalar(misfit, bounds=(0.1, 5)).x)
    return Probit.model_validate(probit.model_dump() | {"sigma": round(sigma, 3)})
