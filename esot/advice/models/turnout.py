"""The ``turnout`` model: people come on the forecast, and each one without a place costs by the hour."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from esot.advice.models.interface import (
    STAY_HOURS,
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
from esot.plan.model import DIRECT_HIT_SHARE
from esot.revisions.model import Revisions, simulate_revisions
from esot.revisions.sites import sites_of
from esot.revisions.wind_outlook import WindOutlook, at_hours
from esot.turnout.county_size import county_sizes
from esot.turnout.factor import TurnoutFactor
from esot.turnout.probit import SOON_HOURS

ARRIVAL_HOURS = 48  # people come this long before the winds
_PERIOD_HOURS = 12
_COUNT_LAG_HOURS = 24
_NEARLY_FULL = 0.9
_LAST_TO_LEAVE = 0.1  # of the peak: shelters close as the people still to be served fall below it
_FIRST_TO_COME = 0.1
_ROOM_TO_RISE = 1.12  # an order in time also allows for the forecast to worsen, which adds about this much
_PEAK_QUANTILES = (0.1, 0.5, 0.9)


@dataclass(frozen=True, eq=False)
class Projection:
    """One forecast's word on people, before the unknown factor: each site's ``peak`` and its 34 kt ``outlook``."""

    peak: Array
    outlook: WindOutlook

    def present(self, hours: Array) -> Array:
        """[hour]: people in shelters. A site that is no longer threatened has none."""
        return self._staying @ (self._begun(hours + ARRIVAL_HOURS) - self._begun(hours - STAY_HOURS))

    def holding(self, hours: Array) -> Array:
        """[hour]: the share of open places that are still held."""
        return _held_share(self._staying @ (1 - self._begun(hours - STAY_HOURS)), self.peak.sum())

    @property
    def _staying(self) -> Array:
        return self.peak * (self.outlook.strength[:, 0] >= THREAT_FLOOR)

    def _begun(self, hours: Array) -> Array:
        return at_hours(self.outlook.timing[:, 0], hours)


def _held_share(still_to_serve: Array, peak: Array) -> Array:
    return np.minimum(still_to_serve / np.maximum(_LAST_TO_LEAVE * peak, 1e-12), 1)


@dataclass(frozen=True, eq=False)
class _Step:
    """What one simulated forecast projects for the whole region, each [path]."""

    peak: Array
    present: Array
    when_ready: Array  # present once an order given now takes effect
    to_serve: Array  # present now or later
    fresh_peak: Array  # the peak from this forecast alone, with no memory


class _Paths:
    """Simulated later forecasts, each step worked out when it is first needed."""

    def __init__(self, question: Question, residents: Array, share: Array) -> None:
        self._question = question
        self._wind_kt = float(question.history.wind_kt[-1])
        sites = sites_of(question.region.state, question.region.fips)
        self._distance_km = sites.distance_km
        self._residents = sites.holds @ residents
        self._share = sites.mean(share, residents)[:, None]  # its running maximum, by the last step worked out

        strength = question.outlook.strength
        timing = sites.mean(question.outlook.timing, residents * share * (strength[:, 0] >= THREAT_FLOOR))
        chance_34 = sites.mean(strength[:, :1], residents * share)
        stronger = self._matched_chances(sites.mean(np.sqrt(strength[:, 1:]), residents), sites.mean, residents)
        self._outlook = WindOutlook(np.hstack([np.maximum(chance_34, stronger[:, :1]), stronger]), timing)
        self._steps: list[_Step] = []

    def _matched_chances(self, roots: Array, site_mean: Callable[[Array, Array], Array], residents: Array) -> Array:
        """[site, (50 kt, 64 kt)], from the means of their square roots.

        The probit is curved, so a site's mean chances would bring fewer people than its counties do.
        They are scaled to bring as many.
        """
        probit = self._question.probit
        strength = self._question.outlook.strength
        county_share = probit.share(probit.lift(strength[:, 1], strength[:, 2], self._wind_kt))
        wanted_lift = ndtri(site_mean(county_share, residents) + ndtr(probit.intercept)) - probit.intercept
        mean_lift = probit.lift(roots[:, 0] ** 2, roots[:, 1] ** 2, self._wind_kt)
        scale = np.divide(wanted_lift, mean_lift, out=np.ones_like(mean_lift), where=mean_lift > 1e-9)
        return np.minimum(roots * scale[:, None], 1) ** 2

    @cached_property
    def _revisions(self) -> Revisions:
        question = self._question
        timetable = question.timetable
        paths = question.settings.advice.paths // 4 * 4  # each half holds whole antithetic pairs
        steps = len(timetable.order_hours)
        seed = question.settings.simulation.seed
        return simulate_revisions(
            question.revisions, self._outlook, self._distance_km, timetable.step_hours, steps, paths, seed
        )

    def step(self, number: int) -> _Step:
        while len(self._steps) <= number:
            self._steps.append(self._next_step(len(self._steps)))
        return self._steps[number]

    def _next_step(self, number: int) -> _Step:
        """Past the last advisory of the timetable, time goes on and the forecast stays as it was."""
        timetable = self._question.timetable
        probit = self._question.probit
        advisory = min(number, len(timetable.order_hours) - 1)
        hour = timetable.hour_of(number)

        strength = self._revisions.strength(advisory)
        soon = at_hours(self._outlook.timing, advisory * timetable.step_hours + SOON_HOURS)
        heeded = probit.heeded(strength, soon[..., None])
        fresh_share = probit.share(probit.lift(heeded[:, 1], heeded[:, 2], self._wind_kt))
        self._share = np.maximum(self._share, fresh_share)
        peak = self._residents[:, None] * self._share
        staying = peak * (strength[:, 0] >= THREAT_FLOOR)

        hours = np.array([hour - STAY_HOURS, hour + ARRIVAL_HOURS, hour + timetable.lead_hours + ARRIVAL_HOURS])
        begun = self._revisions.timing_walk.revise(at_hours(self._outlook.timing[:, 0], hours), advisory)
        left, come, come_when_ready = (staying[:, None] * begun).sum(axis=0)
        return _Step(
            peak=peak.sum(axis=0),
            present=come - left,
            when_ready=come_when_ready - left,
            to_serve=np.maximum(staying.sum(axis=0) - left, 0),
            fresh_peak=self._residents @ fresh_share,
        )


def _residents(question: Question) -> Array:
    """[county]: those of whom a share will come. A small county's count for more."""
    size_factor = question.probit.size_factor(county_sizes(question.region))
    return size_factor * question.region.people / DIRECT_HIT_SHARE


class TurnoutDecision(Decision):
    """An order given at one step serves the people present from its lead on, until the next order takes effect."""

    def __init__(self, question: Question, steps: Array) -> None:
        super().__init__(question, steps)
        self._settings = question.settings.advice
        self._residents = _residents(question)
        self._shares = question.history.peak_shares(question.probit)
        self._share = self._shares[-1]
        self.projection = Projection(self._residents * self._share, question.outlook)
        self._people_before = question.count.before if question.count else 0
        self._room = np.maximum(steps - self._people_before, 0)[:, None]  # [level, 1]: for the storm's own people
        self._unsheltered_by_step: dict[int, Array] = {}

    @staticmethod
    def expected_by_county(question: Question) -> Array:
        return _residents(question) * question.history.peak_share(question.probit)

    @cached_property
    def factor(self) -> TurnoutFactor:
        question = self._question
        before = TurnoutFactor(question.probit.sigma_for(self.projection.peak.sum()))
        if question.count is None:
            return before
        now, day_before = self.projection.present(question.count.hour - np.array([0, _COUNT_LAG_HOURS]))
        peak = self.projection.peak.sum()
        # Winds that began before this forecast are no part of it, so people may have come and gone unseen.
        most = peak if question.is_late or not question.is_threatened else max(now, day_before)
        least = min(now, day_before)
        is_capped = question.count.people >= _NEARLY_FULL * question.open_places
        people = max(question.count.people - self._people_before, 0)
        return before.after_count(people, least, most, least / max(peak, 1e-12), is_capped)

    @cached_property
    def _paths(self) -> _Paths:
        return _Paths(self._question, self._residents, self._share)

    @property
    def _is_quiet(self) -> bool:
        """No wind threatens, or none strong enough to bring anybody: a chance of 0 is never revised."""
        return not (self._question.is_threatened and self._share.any())

    @cached_property
    def _deciding_steps(self) -> int:
        """Until the storm has gone; two at least."""
        question = self._question
        gone_hour = np.inf if question.gone_hour is None else question.gone_hour
        return max(2, int(np.sum(question.timetable.order_hours < gone_hour)))

    def _unsheltered(self, step: int) -> Array:
        """[level, path]: people without a place while that step's order is the last in effect."""
        if step not in self._unsheltered_by_step:
            timetable = self._question.timetable
            middle = step + timetable.lead_hours / timetable.step_hours + 0.5
            before = int(middle)
            weight = middle - before
            present = (1 - weight) * self._paths.step(before).present + weight * self._paths.step(before + 1).present
            self._unsheltered_by_step[step] = self.factor.unsheltered(np.maximum(present, 0), self._room)
        return self._unsheltered_by_step[step]

    def _step_cost(self, step: int, penalty_scale: float) -> Array:
        """[level, path]"""
        simulated = self._paths.step(step)
        holding = self.steps[:, None] * _held_share(simulated.to_serve, simulated.peak)
        penalties = penalty_scale * self._settings.unsheltered_cost * self._unsheltered(step)
        return (holding + penalties) * self._question.timetable.step_hours / _PERIOD_HOURS

    @cached_property
    def _features(self) -> Array:
        """[path, step, feature]. What a place is worth goes by the log of the people."""
        floor = self.steps[1] / 20
        rows = []
        for number in range(self._deciding_steps):
            step = self._paths.step(number)
            people = np.array([step.when_ready, step.to_serve, step.fresh_peak])
            rows.append(np.log(np.maximum(people, 0) + floor))
        return np.array(rows).transpose(2, 0, 1)

    def _cost_of_haste(self, penalty_scale: float) -> Array:
        """[level above 0]: what ordering a level's own places now costs over ordering them one step later."""
        return np.diff(self._step_cost(0, penalty_scale).mean(axis=1))

    @cached_property
    def _served_before_ready(self) -> Array:
        """[level above 0, step]: the people whom a level's own places would have served before they can be ready.

        Those of each past step are the people who were expected when it was still in time to order for them.
        """
        question = self._question
        timetable = question.timetable
        hours = np.arange(timetable.ready_hour - timetable.step_hours / 2, -ARRIVAL_HOURS, -timetable.step_hours)
        advisories = np.searchsorted(question.history.published_hour[1:], hours - timetable.lead_hours, side="right")
        peak = self._residents * self._shares[advisories] * (question.outlook.strength[:, 0] >= THREAT_FLOOR)
        present = (peak * at_hours(question.outlook.timing[:, 0], hours + ARRIVAL_HOURS).T).sum(axis=1)
        return -np.diff(self.factor.unsheltered(_ROOM_TO_RISE * present, self._room), axis=0)

    def _worth_gone_by(self, penalty_scale: float) -> Array:
        """[level above 0]: what a level's own places would have saved by now, had they been ordered in time.

        An order is given credit for it. Otherwise each hour of delay would leave less to repay the set-up,
        and an order that was not carried out would shrink as the storm came nearer.
        """
        saved = penalty_scale * self._settings.unsheltered_cost * self._served_before_ready
        net = np.maximum(saved - np.diff(self.steps)[:, None], 0)
        return net.sum(axis=1) * self._question.timetable.step_hours / _PERIOD_HOURS

    def solve(self, open_level: int, penalty_scale: float = 1.0) -> Solution:
        setup = self._settings.setup_cost * (self.steps - self.steps[open_level])
        if self._is_quiet:
            return Solution(from_level(setup, open_level), open_level)

        cost = np.array([self._step_cost(step, penalty_scale) for step in range(self._deciding_steps)])
        cost[-1] += setup[:, None]
        policy, features, later_cost = price_later_steps(self._features, cost.transpose(2, 0, 1))
        priced = cost[0].mean(axis=1) + later_cost.mean(axis=0)

        # Two things are known exactly, and keep the fit's noise out of the advice. Waiting is at least as good
        # as ordering one step later, and no place is worth more than the one before it.
        widths = np.diff(self.steps)
        worth_gone_by = self._worth_gone_by(penalty_scale)
        per_place = (np.maximum(np.diff(priced), self._cost_of_haste(penalty_scale)) - worth_gone_by) / widths
        per_place[open_level:] = np.maximum.accumulate(per_place[open_level:])
        added = np.concatenate([[0], np.cumsum(per_place * widths)])
        as_it_stands = priced[open_level] + worth_gone_by[open_level:].sum()
        expected = from_level(as_it_stands + added - added[open_level], open_level)
        return Solution(expected, int(expected.argmin()), policy, features)

    def best_level(self, open_level: int, penalty_scale: float = 1.0) -> int:
        if self._is_quiet:
            return open_level
        if self._cost_of_haste(penalty_scale)[open_level] >= self._worth_gone_by(penalty_scale)[open_level]:
            return open_level
        return self.solve(open_level, penalty_scale).level

    @cached_property
    def _peaks(self) -> Array:
        """[path]: the projected peak, once the storm has gone."""
        if self._is_quiet:
            return np.array([self.projection.peak.sum()])
        return self._paths.step(self._deciding_steps - 1).peak

    def demand(self) -> Demand:
        question = self._question
        counted = question.count.most if question.count else 0
        turnout = self.factor.quantiles(self._peaks, _PEAK_QUANTILES)
        peak = [max(people + self._people_before, counted) for people in turnout]
        certain = question.probit.lift(np.array([0, 1, 1]), np.array([0, 0, 1]), question.history.wind_kt[-1])
        by_threshold = self._residents.sum() * question.probit.share(certain) * self.factor.median
        return Demand(
            mean=max(float(self._peaks.mean()) * self.factor.mean + self._people_before, counted),
            by_threshold=tuple(by_threshold.tolist()),
            by_county=self.projection.peak,
            peak=tuple(peak),
            arrival_hour=self._arrival_hour(),
        )

    def _arrival_hour(self) -> float | None:
        hours = np.arange(np.ceil(self._question.timetable.published_hour), 120)
        present = self.projection.present(hours)
        has_begun = (present > 0) & (present >= _FIRST_TO_COME * self.projection.peak.sum())
        return float(hours[has_begun][0]) if has_begun.any() else None

    def need(self, places: int) -> Need:
        question = self._question
        is_known = question.count is not None and question.count.people > places
        room = max(places - self._people_before, 1)
        chance = 1.0 if is_known else float(self.factor.chance_over(self._peaks, room).mean())
        return Need(chance, None, question.last_order_hour(self.projection.peak, threshold=0))
