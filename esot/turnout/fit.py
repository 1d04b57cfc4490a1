"""Fits the probit to real peaks."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import approx_fprime, least_squares, minimize_scalar

from esot.arrays import Array
from esot.errors import InputError
from esot.turnout.case import FIT_PEOPLE, Case, log_errors, misfits
from esot.turnout.probit import Probit, TurnoutFit

LEAST_CASES = 15  # with fewer, only the level of turnout is fitted, starting from an earlier fit
_START = Probit(intercept=-4, hurricane=1, severity=1, sigma=1)
_EARLIER_FIT_CASES = 3  # how many cases an earlier fit counts for
_LEAST_PARTS = 100  # counties' counts, without which totals alone would have to tell the last two parameters
_BOUNDS = {
    "intercept": (-8, 0),
    "hurricane": (0, 5),
    "severity": (0, 5),
    "later_weight": (0.1, 1),
    "size_power": (-1, 1),
}
PARAMETERS = tuple(_BOUNDS)
_TOLD_BY_TOTALS = PARAMETERS[:3]


def fit_turnout(cases: Sequence[Case], earlier: TurnoutFit | None) -> TurnoutFit:
    """On all the cases, and without each storm. ``earlier`` stands in for what few cases cannot tell."""
    if not any(case.strength[..., 1].any() for case in cases):
        raise InputError("None of the counts is from a storm that brought a chance of 50 kt, so nothing can be fitted.")
    storms = sorted({case.storm for case in cases})
    has_enough = len(cases) >= LEAST_CASES

    def fit(without: str) -> Probit:
        kept = [case for case in cases if case.storm != without]
        if len(kept) >= LEAST_CASES or earlier is None:
            return _fit_all(kept, earlier.held_out(without) if earlier else None)
        return _fit_level(kept, earlier.held_out(without))

    # A fit that leans on an earlier one holds that one's storms too.
    held_out = storms if has_enough or earlier is None else sorted({*storms, *earlier.without_storm})
    without_storm = {storm: fit(storm) for storm in held_out}
    probit = fit("")
    stiffness = _stiffness(cases, probit) if has_enough else None
    return TurnoutFit(
        cases=len(cases), storms=len(storms), probit=probit, without_storm=without_storm, stiffness=stiffness
    )


def _stiffness(cases: Sequence[Case], probit: Probit) -> list[list[float]]:
    """[parameter, parameter]: a square matrix that stretches each step as much as the misfits' slopes do."""
    slopes = approx_fprime(values_of(probit), lambda values: misfits(cases, with_values(probit, values)))
    _, triangle = np.linalg.qr(slopes)
    return triangle.round(3).tolist()


def best_probit(misfit: Callable[[Probit], Array], start: Probit, names: Sequence[str] = PARAMETERS) -> Probit:
    """``start``, with the values of those parameters that make the squares of the ``misfit`` least."""
    bounds = np.transpose([_BOUNDS[name] for name in names])
    best = least_squares(lambda x: misfit(with_values(start, x, names)), values_of(start, names), bounds=bounds)
    return with_values(start, best.x.round(3), names)


def values_of(probit: Probit, names: Sequence[str] = PARAMETERS) -> Array:
    return np.array([getattr(probit, name) for name in names], dtype=float)


def with_values(probit: Probit, values: Array, names: Sequence[str] = PARAMETERS) -> Probit:
    return probit.model_copy(update=dict(zip(names, values.tolist(), strict=True)))


def _fit_all(cases: Sequence[Case], earlier: Probit | None) -> Probit:
    """With few counts by county, the weight of later chances and the power of size stay as ``earlier`` has them."""
    has_enough_parts = sum(len(case.parts.people) for case in cases if case.parts) >= _LEAST_PARTS
    names = PARAMETERS if has_enough_parts else _TOLD_BY_TOTALS
    start = earlier or _START
    fitted = best_probit(lambda probit: misfits(cases, probit), start, names)
    return with_sigma(fitted, cases, fitted_values=len(_TOLD_BY_TOTALS))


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
        return np.append(log_errors(cases, moved(float(shift[0])), FIT_PEOPLE), pull_back)

    fitted = moved(round(float(least_squares(misfit, [0.0], bounds=(-2, 2)).x[0]), 3))
    return with_sigma(fitted, cases, fitted_values=1, own_weight=LEAST_CASES)


def with_sigma(probit: Probit, cases: Sequence[Case], fitted_values: int, own_weight: int = 0) -> Probit:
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
