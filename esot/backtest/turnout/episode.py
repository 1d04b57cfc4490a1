"""Turnout as the model has it, along a storm's real advisories: a bench on which rules can be priced."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from esot.advice.models.turnout import Projection, TurnoutDecision
from esot.advice.orders.rule import Order
from esot.arrays import Array
from esot.clock import hours_between
from esot.plan.model import DIRECT_HIT_SHARE
from esot.turnout.factor import TurnoutFactor

_PERIOD_HOURS = 12
_HOURS_AFTER_THE_LAST = 96


@dataclass(frozen=True, eq=False)
class Episode:
    """One storm in one region, with what simpler rules may look at, each [advisory, ...].

    Each step of places, once ordered, costs the same whatever else is open. So ``upkeep[advisory, step]`` is
    the set-up and holding of a step first ordered then, and ``served[advisory, step]`` the people whom it
    shelters, in periods of 12 hours. Their last rows are for never. ``unserved`` is all of those periods.
    ``projected`` has the people present when an order is ready, and the peak. The chances are of 34, 50 and
    64 kt: in the most exposed county, and on average over residents.
    """

    storm: str
    region: str
    residents: float
    steps: Array
    upkeep: Array
    served: Array
    unserved: float
    projected: Array
    highest_chance: Array
    mean_chance: Array
    can_order: Array

    @classmethod
    def from_orders(cls, storm: str, orders: Sequence[Order]) -> Self:
        """``orders`` are one for each advisory, with nothing open."""
        question = orders[0].question
        steps = orders[0].decision.steps
        order_hours = np.array([hours_between(orders[0].at, order.at) for order in orders])
        hours = np.arange(0.5, order_hours[-1] + _HOURS_AFTER_THE_LAST)
        present, held = _people_and_holding(orders, order_hours, hours)
        factor = TurnoutFactor(question.probit.sigma_for(projection_of(orders[-1]).peak.sum()))
        unsheltered = factor.unsheltered(present[:, None], steps) / _PERIOD_HOURS

        is_held = hours > order_hours[:, None]
        is_ready = hours > order_hours[:, None] + question.timetable.lead_hours
        per_place = question.settings.advice.setup_cost + is_held @ held / _PERIOD_HOURS
        strength = np.array([order.question.outlook.strength for order in orders])
        never = np.zeros((1, len(steps) - 1))
        return cls(
            storm=storm,
            region=question.region.name,
            residents=float(question.region.people.sum() / DIRECT_HIT_SHARE),
            steps=steps,
            upkeep=np.vstack([np.outer(per_place, np.diff(steps)), never]),
            served=np.vstack([is_ready @ -np.diff(unsheltered), never]),
            unserved=float(unsheltered[:, 0].sum()),
            projected=np.array([_projected(order) for order in orders]),
            highest_chance=strength.max(axis=1),
            mean_chance=np.average(strength, axis=1, weights=question.region.people + 1e-12),
            can_order=np.array([not order.has_passed for order in orders]),
        )

    def step_costs(self, is_wanted: Array, unsheltered_cost: float) -> Array:
        """[..., step]: what each step adds to the cost, ordered as soon as ``is_wanted[..., advisory, step]``."""
        is_ordered = is_wanted & self.can_order[:, None]
        first = np.where(is_ordered.any(axis=-2), is_ordered.argmax(axis=-2), len(self.can_order))
        net = self.upkeep - unsheltered_cost * self.served
        return net[first, np.arange(net.shape[1])]

    def cost(self, is_wanted: Array, unsheltered_cost: float) -> Array:
        """[...]: the whole cost. Classes fill in order, so wanting a step orders those before it."""
        in_order = np.logical_or.accumulate(is_wanted[..., ::-1], axis=-1)[..., ::-1]
        return unsheltered_cost * self.unserved + self.step_costs(in_order, unsheltered_cost).sum(axis=-1)

    def covering(self, places: Array) -> Array:
        """[..., advisory, step]: the steps that it takes to have ``places[..., advisory]``."""
        return places[..., None] > self.steps[:-1]


def projection_of(order: Order) -> Projection:
    assert isinstance(order.decision, TurnoutDecision)
    return order.decision.projection


def _people_and_holding(orders: Sequence[Order], order_hours: Array, hours: Array) -> tuple[Array, Array]:
    """Each [hour], by the advisory then in force."""
    in_force = np.searchsorted(order_hours, hours) - 1
    present = np.zeros(len(hours))
    held = np.zeros(len(hours))
    for number, order in enumerate(orders):
        own = in_force == number
        from_cycle = hours[own] - order_hours[number] + hours_between(order.question.bulletin.cycle, order.at)
        present[own] = projection_of(order).present(from_cycle)
        held[own] = projection_of(order).holding(from_cycle)
    return np.maximum(present, 0), held


def _projected(order: Order) -> tuple[float, float]:
    projection = projection_of(order)
    when_ready = projection.present(np.array([order.question.timetable.ready_hour]))
    return float(when_ready[0]), float(projection.peak.sum())
