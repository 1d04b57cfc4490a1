"""Adds an agency's own counts to the evidence behind an earlier fit, whose counts are not at hand."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esot.arrays import Array
from esot.turnout.case import Case, misfits
from esot.turnout.fit import best_probit, values_of, with_sigma
from esot.turnout.probit import FEW_PEOPLE, Probit, TurnoutFit


def fit_with_added(earlier: TurnoutFit, cases: Sequence[Case]) -> TurnoutFit:
    """Close to one fit on the earlier cases and these together. Its ``stiffness`` stands in for the earlier ones."""
    assert earlier.stiffness, "the earlier fit must be one on enough cases"
    stiffness = np.array(earlier.stiffness)

    def fit(without: str) -> Probit:
        start = earlier.held_out(without)
        kept = [case for case in cases if case.storm != without]
        if not kept:
            return start

        def misfit(probit: Probit) -> Array:
            pull_back = stiffness @ (values_of(probit) - values_of(start))
            return np.append(misfits(kept, probit), pull_back)

        return with_sigma(best_probit(misfit, start), kept, fitted_values=1, own_weight=earlier.cases)

    storms = sorted({*earlier.without_storm, *(case.storm for case in cases)})
    without_storm = {storm: fit(storm) for storm in storms}
    return TurnoutFit(cases=earlier.cases + len(cases), storms=len(storms), probit=fit(""), without_storm=without_storm)


@dataclass(frozen=True)
class StormErrors:
    """How far two fits that leave out a storm are from its regions' peaks: root-mean-square errors, as ratios."""

    storm: str
    regions: int
    in_use: float
    new: float


def errors_left_out(case: Case, in_use: TurnoutFit, new: TurnoutFit) -> StormErrors:
    assert case.parts, "its parts are its regions"
    counted = case.parts.people

    def error(fit: TurnoutFit) -> float:
        projected = case.projected_parts(fit.held_out(case.storm))
        return typical_ratio((projected + FEW_PEOPLE) / (counted + FEW_PEOPLE))

    return StormErrors(case.storm, len(counted), in_use=error(in_use), new=error(new))


def typical_ratio(ratios: Array | Sequence[float]) -> float:
    """The root mean square in logs, so that half and double are equally wrong."""
    return float(np.exp(np.sqrt(np.mean(np.log(ratios) ** 2))))
