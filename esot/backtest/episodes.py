"""Episodes: one site under threat from one storm, with what each order would have cost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from esot.advice.bulletin import bulletins
from esot.advice.curves import WindOutlook, at_hours
from esot.advice.revision import RevisionModel
from esot.advice.solve import THREAT_FLOOR, Timetable
from esot.advice.stakes import Stakes
from esot.arrays import Array
from esot.clock import HOUR, hours_between
from esot.geography.places import Place
from esot.nhc.counties.onset import onset_hours
from esot.nhc.forecasts import StormForecasts
from esot.nhc.parse.hurdat import BestTrack
from esot.nhc.products import LEAD_HOURS, Advisory
from esot.plan.model import Region
from esot.settings import AdviceSettings

_PLACE_STEP_HOURS = 12
_PLACE_LEAD_HOURS = 24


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

    @cached_property
    def cost(self) -> Array:
        """[step, level]: what happened, charged to the last order that could take effect before it."""
        stakes, ready = self.stakes, self.order_hours + self.lead_hours
        cost = np.diff(self.order_hours, append=self.end_hour)[:, None] / 12 * stakes.places
        for (site, threshold), onset in np.ndenumerate(self.onsets):
            if ready[0] <= onset < np.inf:
                step = np.searchsorted(ready, onset, side="right") - 1
                cost[step] += stakes.people[site] * stakes.onset_loss[threshold]
        cost[-1] += stakes.settings.setup_cost * stakes.places
        return cost

    @cached_property
    def signals(self) -> Array:
        """[step, threshold, lead]: the cumulative probabilities, averaged over the sites' people."""
        weights = self.stakes.people / max(self.stakes.people.sum(), 1e-9)
        cumulative = [o.strength[..., None] * at_hours(o.timing, np.array(LEAD_HOURS)) for o in self.outlooks]
        return np.einsum("s,nsth->nth", weights, cumulative).round(6)

    def outcome(self, levels: Array) -> tuple[str, float | None]:
        """How ordering ``levels[step]`` turned out, and the hours from the first order to the first wind."""
        wind, ordered = self.onsets[:, 0].min(), self.order_hours[levels > 0]
        if wind == np.inf:
            return ("false_alarm" if len(ordered) else "quiet"), None
        lead = float(wind - ordered[0]) if len(ordered) else None
        if wind < self.lead_hours:
            return "unforeseeable", lead
        return ("missed" if lead is None else "in_time" if lead >= self.lead_hours else "late"), lead


def place_episodes(
    advisories: Sequence[Advisory], track: BestTrack, places: Mapping[str, Place], settings: AdviceSettings
) -> Iterator[Episode]:
    """Each place is one person and one shelter place, decided at 00 and 12 UTC with a 24-hour lead."""
    settings = settings.model_copy(update={"demand_shares": (1.0, 1.0, 1.0)})
    timetable = Timetable(0, _PLACE_LEAD_HOURS, _PLACE_STEP_HOURS, usual_lag_hours=0)
    # A cycle's first advisory is the one in hand at its order time; a special advisory comes later.
    by_cycle = {a.cycle: a for a in reversed(advisories) if a.cycle.hour % _PLACE_STEP_HOURS == 0}
    tables = {cycle: dict(zip(a.places, a.probability, strict=True)) for cycle, a in by_cycle.items()}
    for name in sorted({name for table in tables.values() for name in table} & places.keys()):
        listed = sorted(cycle for cycle, table in tables.items() if name in table)
        hours = np.arange(0, hours_between(listed[0], listed[-1]) + 1, _PLACE_STEP_HOURS)
        rows = [tables.get(listed[0] + hour * HOUR, {}).get(name, np.zeros((3, 7))) for hour in hours]
        position = np.array([[places[name].longitude, places[name].latitude]])
        yield Episode(
            track.storm,
            name,
            Stakes(np.ones(1), np.array([0.0, 1.0]), position, settings),
            [WindOutlook.from_cumulative(row[None]) for row in rows],
            [timetable] * len(hours),
            hours,
            hours[-1] + _PLACE_STEP_HOURS,
            onset_hours(track, position, listed[0]),
        )


def region_episode(
    storm: StormForecasts, track: BestTrack, region: Region, model: RevisionModel, settings: AdviceSettings
) -> Episode | None:
    """From the first advisory that threatens the region to the last; None if none does."""
    every = bulletins(storm)
    outlooks = [bulletin.outlook(region, model) for bulletin in every]
    threats = [at for at, outlook in enumerate(outlooks) if outlook.strength.max() >= THREAT_FLOOR]
    if not threats:
        return None
    kept, stakes = slice(threats[0], threats[-1] + 1), Stakes.from_region(region, settings)
    first = every[threats[0]].published_at
    hours = np.array([hours_between(first, bulletin.published_at) for bulletin in every[kept]])
    return Episode(
        track.storm,
        region.name,
        stakes,
        outlooks[kept],
        [bulletin.timetable(settings) for bulletin in every[kept]],
        hours,
        hours[-1] + 6,
        onset_hours(track, stakes.position, first),
    )
