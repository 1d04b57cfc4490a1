"""The ``onset`` model: fixed shares of the plan's people come when winds begin, and a class opens whole."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ndtri

from esot.advice.forecast.timetable import Timetable
from esot.advice.models.interface import (
    DUE,
    THREAT_FLOOR,
    Decision,
    Demand,
    Need,
    Question,
    Solution,
    from_level,
    price_later_steps,
)
from esot.arrays import Array
from esot.geography.counties import distance_km, load_state
from esot.nhc.products import THRESHOLDS_KT
from esot.plan.model import Region
from esot.revisions.model import RevisionModel, Revisions, simulate_revisions
from esot.revisions.wind_outlook import WindOutlook, at_hours
from esot.settings import AdviceSettings

_HELD_AFTER_ONSET_HOURS = 12
_MISJUDGED_PATHS = 3
_LEAST_MISJUDGED_SHARE = 0.003
_CHANCE_SAMPLES = 20_000


@dataclass(frozen=True, eq=False)
class Stakes:
    """``people[site]`` share ``places[level]`` in proportion; ``position[site, (longitude, latitude)]``."""

    people: Array
    places: Array
    position: Array
    settings: AdviceSettings

    @classmethod
    def from_region(cls, region: Region, settings: AdviceSettings) -> Self:
        state = load_state(region.state)
        centres = state.centres[state.positions(region.fips)]
        places = region.open_places.sum(axis=0)
        return cls(region.people, places, centres, settings)

    @cached_property
    def distance_km(self) -> Array:
        return distance_km(self.position, self.position)

    @cached_property
    def unplaced_share(self) -> Array:
        """[threshold, level]: the share of a site's people who need a place in such wind and have none."""
        if not self.people.any():
            return np.zeros((len(self.settings.demand_shares), len(self.places)))
        covered = self.places / max(self.people.sum(), 1e-9)
        in_need = np.array(self.settings.demand_shares)[:, None]
        return np.maximum(in_need - covered, 0)

    @cached_property
    def onset_loss(self) -> Array:
        """[threshold, level]: what the onset of each threshold adds, per person of a site's population."""
        penalty_so_far = np.cumsum(self.settings.penalties)[:, None]
        total = penalty_so_far * self.unplaced_share
        return np.diff(total, axis=0, prepend=0)


@dataclass(frozen=True, eq=False)
class _Paths:
    """What the simulated revisions bring. Only ``held`` goes on past the last step that needs a decision."""

    exposed: Array  # [step, threshold, path]: people whose winds begin while that step's order is the last in effect
    held: Array  # [step, path]: periods of holding
    features: Array  # [step, feature, path]


@dataclass(frozen=True, eq=False)
class AdviceProblem:
    """Today's forecast and its simulated revisions. Half of the paths fit the later decisions, half price them."""

    model: RevisionModel
    outlook: WindOutlook
    stakes: Stakes
    timetable: Timetable
    seed: int

    @cached_property
    def inside_lead(self) -> Array:
        """[site, threshold]: the chance that winds begin before an order given now takes effect."""
        return self.outlook.begun_by(self.timetable.ready_hour)

    @property
    def is_late(self) -> bool:
        return bool(self.inside_lead[:, 0].max() >= DUE)

    @cached_property
    def _overdue(self) -> Array:
        """[threshold]: people whom an order cannot reach in time, counted by how much it still helps them."""
        if not self.is_late:
            return np.zeros(self.inside_lead.shape[1])
        return self.stakes.people @ self.inside_lead * self.stakes.settings.late_credit

    @cached_property
    def _begun_when_ready(self) -> Array:
        """[site, threshold, step]: today's timing when each order takes effect, and then at the end of time."""
        ready_hours = self.timetable.order_hours + self.timetable.lead_hours
        return at_hours(self.outlook.timing, np.append(ready_hours, np.inf))

    @cached_property
    def _passed(self) -> Array:
        """[site, 1, step]: today's timing of 34 kt winds that began so long before a step that they need no holding."""
        step_starts = np.arange(len(self.timetable.order_hours)) * self.timetable.step_hours
        return at_hours(self.outlook.timing[:, :1], step_starts - _HELD_AFTER_ONSET_HOURS)

    @cached_property
    def _deciding_steps(self) -> int:
        """How many steps need a decision: two at least. After them, the level is settled.

        An order that takes effect after the last possible onset saves nothing. Its step is settled once the set-up
        cost also exceeds all the holding that can be left, so that no error of the fit makes opening look cheap.
        """
        can_come = self.outlook.strength[..., None] > 0
        timing_moves = self._begun_when_ready[..., 1:] != self._begun_when_ready[..., :-1]
        can_begin = (can_come & timing_moves).any(axis=(0, 1))
        can_be_held = self._passed.min(axis=(0, 1)) < 1

        most_holding = 0.0
        for step in reversed(range(2, len(can_begin))):
            if can_be_held[step]:
                most_holding += self.timetable.step_hours / 12
            if can_begin[step] or most_holding >= self.stakes.settings.setup_cost:
                return step + 1
        return 2

    def _simulate(self) -> Revisions:
        steps = len(self.timetable.order_hours)
        paths = self.stakes.settings.paths // 4 * 4  # each half holds whole antithetic pairs
        distance_km = self.stakes.distance_km
        return simulate_revisions(
            self.model, self.outlook, distance_km, self.timetable.step_hours, steps, paths, self.seed
        )

    @cached_property
    def _paths(self) -> _Paths:
        revisions = self._simulate()
        steps, _, paths = revisions.strength_walk.position.shape
        exposed = []
        features = []
        held = np.zeros((steps, paths))
        for step in range(self._deciding_steps):
            strength = revisions.strength(step)
            exposed_now, reachable = self._exposure(revisions, step, strength)
            exposed.append(exposed_now)
            features.append(self._features(revisions, step, exposed_now, reachable))
            held[step] = self._holding(revisions, step, strength[:, :1])

        for step in range(self._deciding_steps, steps):
            if self._passed[..., step].min() < 1:
                chance_of_34_kt = revisions.strength_walk.revise(self.outlook.strength[:, :1], step)
                held[step] = self._holding(revisions, step, chance_of_34_kt)

        exposed[0] += self._overdue[:, None]
        return _Paths(np.array(exposed), held, np.array(features))

    def _exposure(self, revisions: Revisions, step: int, strength: Array) -> tuple[Array, Array]:
        """Each [threshold, path]: people whose winds begin after this step's order takes effect. First those whom
        the next order would reach too late, and then all of them."""
        can_come = self.outlook.strength > 0
        timing_now = np.where(can_come, self._begun_when_ready[..., step], 0)
        timing_next = np.where(can_come, self._begun_when_ready[..., step + 1], 0)
        begun = revisions.timing_walk.revise(timing_now, step)
        begun_next = revisions.timing_walk.revise(timing_next, step)

        people = self.stakes.people[:, None, None] * strength
        exposed = (people * (begun_next - begun)).sum(axis=0)
        reachable = (people * (1 - begun)).sum(axis=0)
        return exposed, reachable

    def _holding(self, revisions: Revisions, step: int, chance_of_34_kt: Array) -> Array:
        """[path]: open places are held through a step while any site is still threatened."""
        passed = revisions.timing_walk.revise(self._passed[..., step], step)
        to_come = chance_of_34_kt * (1 - passed)
        is_threatened = to_come.max(axis=(0, 1)) >= THREAT_FLOOR
        return np.where(is_threatened, self.timetable.step_hours / 12, 0)

    @cached_property
    def _worth(self) -> Array:
        """[class, threshold]: the losses that the first class depends on, and the last if there are several."""
        has_one_class = len(self.stakes.places) == 2
        levels_below = [0] if has_one_class else [0, -2]
        return self.stakes.onset_loss[:, levels_below].T

    def _features(self, revisions: Revisions, step: int, exposed: Array, reachable: Array) -> Array:
        """[feature, path]"""
        site_weights = self.stakes.people * self.outlook.strength[:, 0]
        strength_change = site_weights @ revisions.strength_walk.position[step]
        timing_change = site_weights @ revisions.timing_walk.position[step]
        return np.array([strength_change, timing_change, *(self._worth @ exposed), *(self._worth @ reachable)])

    def _cost(self, setup: Array, penalty_scale: float) -> Array:
        """[step, level, path], for the steps that need a decision. The last of them bears all that follows."""
        paths = self._paths
        places = self.stakes.places[:, None]
        cost = self.stakes.onset_loss.T @ (penalty_scale * paths.exposed)
        for step in range(len(cost)):
            cost[step] += places * paths.held[step]

        afterwards = setup[:, None]
        for held in reversed(paths.held[len(cost) :]):
            afterwards = places * held + afterwards
        cost[-1] += afterwards
        return cost

    def _setup_cost(self, open_level: int) -> Array:
        """[level]"""
        new_places = self.stakes.places - self.stakes.places[open_level]
        return self.stakes.settings.setup_cost * new_places

    def _loss_avoided(self, open_level: int) -> Array:
        """[threshold, level from the open one up]: what that level takes off each onset's loss, per person."""
        onset_loss = self.stakes.onset_loss
        return onset_loss[:, open_level, None] - onset_loss[:, open_level:]

    def cannot_pay(self, open_level: int, penalty_scale: float = 1.0) -> bool:
        """Whether even the most that opening now could save is no more than its set-up cost."""
        reachable = self.stakes.people @ (self.outlook.strength - self.inside_lead)
        at_risk = reachable + self._overdue
        saved = penalty_scale * at_risk @ self._loss_avoided(open_level)
        setup = self._setup_cost(open_level)[open_level:]
        return bool((saved <= setup).all())

    def can_wait(self, open_level: int) -> bool:
        """Whether every order is clearly cheaper one step later, which today's forecast tells with no simulation.

        Putting an order off saves a step's holding, and risks the winds that begin during that step. ``solve``
        prices waiting by fitted decisions, so the saving must also cover their being wrong on a few paths.
        """
        stakes = self.stakes
        is_held_now = self.outlook.strength[:, 0].max() > THREAT_FLOOR
        if not is_held_now:
            return False
        new_places = stakes.places[open_level:] - stakes.places[open_level]
        holding_saved = new_places * self.timetable.step_hours / 12

        next_ready_hour = self.timetable.order_hours[1] + self.timetable.lead_hours
        begins_meanwhile = self.outlook.begun_by(next_ready_hour) - self.inside_lead
        exposed = stakes.people @ begins_meanwhile + self._overdue
        pricing_paths = stakes.settings.paths / 2
        misjudged = stakes.people.sum() * max(_MISJUDGED_PATHS / pricing_paths, _LEAST_MISJUDGED_SHARE)
        risked = (exposed + misjudged) @ self._loss_avoided(open_level)
        return bool((risked <= holding_saved).all())

    def solve(self, open_level: int, penalty_scale: float = 1.0) -> Solution:
        """The best level now, given the level already open. Levels below that one cost infinity."""
        setup = self._setup_cost(open_level)
        if not self.outlook.strength.any():
            expected = from_level(setup, open_level)
            return Solution(expected, int(expected.argmin()))

        # The solver indexes by path first. Paths stay side by side in memory, where numpy is quickest.
        cost = self._cost(setup, penalty_scale).transpose(2, 0, 1)
        features = self._paths.features.transpose(2, 0, 1)
        policy, test_features, later_cost = price_later_steps(features, cost)
        path_cost = np.ascontiguousarray(cost[len(cost) // 2 :, 0] + later_cost)
        expected = from_level(path_cost.mean(axis=0), open_level)
        settled_steps = len(self.timetable.order_hours) - self._deciding_steps
        return Solution(expected, int(expected.argmin()), policy, test_features, settled_steps)

    def best_level(self, open_level: int, penalty_scale: float = 1.0) -> int:
        """As ``solve``, without simulating when the answer is plain."""
        if self.cannot_pay(open_level, penalty_scale):
            return open_level
        return self.solve(open_level, penalty_scale).level


class OnsetDecision(Decision):
    def __init__(self, question: Question, steps: Array) -> None:
        super().__init__(question, steps)
        self._stakes = replace(Stakes.from_region(question.region, question.settings.advice), places=steps)
        seed = question.settings.simulation.seed
        self._problem = AdviceProblem(question.revisions, question.outlook, self._stakes, question.timetable, seed)

    @staticmethod
    def expected_by_county(question: Question) -> Array:
        added_shares = np.diff(question.settings.advice.demand_shares, prepend=0)
        return question.region.people * (question.outlook.strength @ added_shares)

    def solve(self, open_level: int, penalty_scale: float = 1.0) -> Solution:
        return self._problem.solve(open_level, penalty_scale)

    def best_level(self, open_level: int, penalty_scale: float = 1.0) -> int:
        return self._problem.best_level(open_level, penalty_scale)

    def demand(self) -> Demand:
        by_county = self.expected_by_county(self._question)
        return Demand(float(by_county.sum()), tuple(self._people_by_threshold.tolist()), by_county)

    @property
    def _people_by_threshold(self) -> Array:
        return np.array(self._stakes.settings.demand_shares) * self._stakes.people.sum()

    def need(self, places: int) -> Need:
        falls_short_at = np.flatnonzero(self._people_by_threshold > places)
        if not len(falls_short_at):
            return Need(0.0, None, None)
        threshold = int(falls_short_at[0])
        last_hour = self._question.last_order_hour(self._stakes.people, threshold)
        return Need(float(self._chance_anywhere[threshold]), THRESHOLDS_KT[threshold], last_hour)

    @cached_property
    def _chance_anywhere(self) -> Array:
        """[threshold]: the chance of such wind in at least one county where people would need a place."""
        problem = self._problem
        strength = problem.outlook.strength * (self._stakes.people > 0)[:, None]
        normals = np.random.default_rng(problem.seed).standard_normal((len(strength), _CHANCE_SAMPLES))
        draws = problem.model.site_factor(self._stakes.distance_km) @ normals
        comes = draws[:, None] < ndtri(strength)[..., None]
        return np.maximum(comes.any(axis=0).mean(axis=1), strength.max(axis=0))
