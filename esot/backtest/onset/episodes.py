"""Episodes: one site under threat from one storm, with what each order would have cost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from esot.advice.forecast.bulletin import wind_bulletins
from esot.advice.forecast.timetable import Timetable
from esot.advice.models.interface import THREAT_FLOOR
from esot.advice.models.onset import Stakes
from esot.arrays import Array
from esot.clock import HOUR, hours_between
from esot.geography.places import Place
from esot.nhc.counties.onset import onset_hours
from esot.nhc.forecasts import StormForecasts
from esot.nhc.parse.hurdat import BestTrack
from esot.nhc.products import LEAD_HOURS, Advisory
from esot.plan.model import Region
from esot.revisions.model import RevisionModel
from esot.revisions.wind_outlook import WindOutlook, at_hours
from esot.settings import AdviceSettings

_PLACE_STEP_HOURS = 12
_PLACE_LEAD_HOURS = 24
_REGION_STEP_HOURS = 6


@dataclass(frozen=True, eq=False)
class Episode:
    """Hours count from the first order time. ``onsets[site, threshold]`` is infinite where no wind came."""

    storm: str
    site: str
    stakes: Stakes
    outlooks: Sequence[WindOutlook]
    timetables: Sequence[Timetable]
    order_hours: Array
    end_hour: float
    onsets: Array

    @property
    def lead_hours(self) -> float:
        return self.timetables[0].lead_hours

    @property
    def top_level(self) -> int:
        return len(self.stakes.places) - 1

    @cached_property
    def cost(self) -> Array:
        """[step, level]: what happened, charged to the last order that could take effect before it."""
        stakes = self.stakes
        periods_held = np.diff(self.order_hours, append=self.end_hour) / 12
        cost = periods_held[:, None] * stakes.places

        ready_hours = self.order_hours + self.lead_hours
        for (site, threshold), onset in np.ndenumerate(self.onsets):
            if ready_hours[0] <= onset < np.inf:
                step = np.searchsorted(ready_hours, onset, side="right") - 1
                cost[step] += stakes.people[site] * stakes.onset_loss[threshold]

        cost[-1] += stakes.settings.setup_cost * stakes.places
        return cost

    @cached_property
    def signals(self) -> Array:
        """[step, threshold, lead]: the cumulative probabilities, averaged over the sites' people."""
        strength = np.array([outlook.strength for outlook in self.outlooks])
        timing = np.array([outlook.timing for outlook in self.outlooks])
        cumulative = strength[..., None] * at_hours(timing, np.array(LEAD_HOURS))
        weights = self.stakes.people / max(self.stakes.people.sum(), 1e-9)
        return np.einsum("s,nsth->nth", weights, cumulative).round(6)

    def outcome(self, levels: Array) -> tuple[str, float | None]:
        """How ordering ``levels[step]`` turned out, and the hours from the first order to the first wind."""
        first_wind = self.onsets[:, 0].min()
        open_hours = self.order_hours[levels > 0]
        has_ordered = len(open_hours) > 0
        if first_wind == np.inf:
            return "false_alarm" if has_ordered else "quiet", None

        lead = float(first_wind - open_hours[0]) if has_ordered else None
        if first_wind < self.lead_hours:
            return "unforeseeable", lead
        if lead is None:
            return "missed", None
        if lead < self.lead_hours:
            return "late", lead
        return "in_time", lead


def place_episodes(
    advisories: Sequence[Advisory], track: BestTrack, places: Mapping[str, Place], settings: AdviceSettings
) -> Iterator[Episode]:
    """Each place is one person and one shelter place, decided at 00 and 12 UTC with a 24-hour lead."""
    settings = settings.model_copy(update={"demand_shares": (1.0, 1.0, 1.0)})
    timetable = Timetable(0, _PLACE_LEAD_HOURS, _PLACE_STEP_HOURS, usual_lag_hours=0)
    for name, listed in sorted(_rows_by_place(advisories).items()):
        if name not in places:
            continue
        first_cycle = min(listed)
        hours = np.arange(0, hours_between(first_cycle, max(listed)) + 1, _PLACE_STEP_HOURS)
        cycles = [first_cycle + hour * HOUR for hour in hours.tolist()]
        position = np.array([[places[name].longitude, places[name].latitude]])
        yield Episode(
            storm=track.storm,
            site=name,
            stakes=Stakes(people=np.ones(1), places=np.array([0.0, 1.0]), position=position, settings=settings),
            outlooks=_place_outlooks(listed, cycles),
            timetables=[timetable for _ in cycles],
            order_hours=hours,
            end_hour=hours[-1] + _PLACE_STEP_HOURS,
            onsets=onset_hours(track, position, first_cycle),
        )


def _rows_by_place(advisories: Sequence[Advisory]) -> dict[str, dict[datetime, Array]]:
    """``probability[threshold, lead]`` by place, and then by each cycle at which places are decided."""
    # A cycle's first advisory is the one in hand at its order time; a special advisory comes later.
    in_hand: dict[datetime, Advisory] = {}
    for advisory in advisories:
        if advisory.cycle.hour % _PLACE_STEP_HOURS == 0:
            in_hand.setdefault(advisory.cycle, advisory)

    rows: dict[str, dict[datetime, Array]] = {}
    for cycle, advisory in in_hand.items():
        for name, probability in zip(advisory.places, advisory.probability, strict=True):
            rows.setdefault(name, {})[cycle] = probability
    return rows


def _place_outlooks(listed: Mapping[datetime, Array], cycles: Sequence[datetime]) -> list[WindOutlook]:
    """One place's outlook at each cycle."""
    unlisted = np.zeros((3, len(LEAD_HOURS)))
    rows = np.array([listed.get(cycle, unlisted) for cycle in cycles])
    # The cycles are converted in one go, as if each were a site.
    together = WindOutlook.from_cumulative(rows)
    return [together.of_site(at) for at in range(len(cycles))]


def region_episode(
    storm: StormForecasts, track: BestTrack, region: Region, model: RevisionModel, settings: AdviceSettings
) -> Episode | None:
    """From the first advisory that threatens the region to the last; None if none does."""
    every = wind_bulletins(storm)
    outlooks = [bulletin.outlook(region, model) for bulletin in every]
    threats = [at for at, outlook in enumerate(outlooks) if outlook.strength.max() >= THREAT_FLOOR]
    if not threats:
        return None

    threatened = slice(threats[0], threats[-1] + 1)
    kept = every[threatened]
    start = kept[0].published_at
    hours = np.array([hours_between(start, bulletin.published_at) for bulletin in kept])
    stakes = Stakes.from_region(region, settings)
    return Episode(
        storm=track.storm,
        site=region.name,
        stakes=stakes,
        outlooks=outlooks[threatened],
        timetables=[bulletin.timetable(settings) for bulletin in kept],
        order_hours=hours,
        end_hour=hours[-1] + _REGION_STEP_HOURS,
        onsets=onset_hours(track, stakes.position, start),
    )
