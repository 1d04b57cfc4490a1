"""How often an order that was not followed is withdrawn at the next advisory."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from esot.backtest.turnout.follow import Advised, advise


@dataclass(frozen=True)
class Steadiness:
    """Of the ``orders``, those ``withdrawn`` whole and those ``reduced``. ``too_late``: the storm would have gone."""

    orders: int = 0
    withdrawn: int = 0
    reduced: int = 0
    too_late: int = 0

    def __add__(self, other: Self) -> Self:
        return type(self)(**{name: count + getattr(other, name) for name, count in vars(self).items()})


def steadiness(advice: Sequence[Advised]) -> Steadiness:
    """Each order in turn is ignored, with those before it followed."""
    total = Steadiness()
    for advised, later in pairwise(advice):
        if advised.places > advised.places_before:
            again = advise(later.order, advised.places_before)
            total += _outcome(advised, again)
    return total


def _outcome(ignored: Advised, again: Advised) -> Steadiness:
    if again.order.has_passed:
        return Steadiness(orders=1, too_late=1)
    if again.places == ignored.places_before:
        return Steadiness(orders=1, withdrawn=1)
    return Steadiness(orders=1, reduced=int(again.places < ignored.places))
