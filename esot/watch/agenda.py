"""What one pass of the watch has to advise on for a storm."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from esot.advice.availability import why_no_advice
from esot.advice.forecast.bulletin import bulletins
from esot.files.digests import digest
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import STALE_AFTER
from esot.recorded.facts import Recorded
from esot.watch.log import StormLog


@dataclass(frozen=True)
class Item:
    """A briefing to make for time ``at``. ``bulletin_at`` is set if it is the first on a bulletin.

    One that ``is_history`` turned up after its successor, or already stale, and is never news.
    """

    at: datetime
    bulletin_at: datetime | None = None
    is_latest: bool = True
    is_history: bool = False


@dataclass(frozen=True, eq=False)
class Agenda:
    """``known`` are the forecasts at ``present``. ``run_id`` stands for the plan and the settings."""

    log: StormLog
    known: StormForecasts
    present: datetime
    has_ended: bool
    run_id: str
    facts_at: Callable[[datetime], Mapping[str, Recorded]]

    @cached_property
    def inputs(self) -> str:
        """A digest of what advice rests on. A download that fails changes nothing in it."""
        known = self.known
        chances = [(each.source, each.published_at, each.probability.tobytes().hex()) for each in known.forecasts]
        winds = [each.wind_kt for each in known.forecasts]
        tracks = [(each.advisory, each.published_at) for each in known.tracks]
        warnings = [vars(each) for each in known.warnings]
        facts = {region: vars(each) for region, each in self._facts.items()}
        return digest([chances, winds, tracks, warnings, known.other_threats, facts, self.run_id])

    @property
    def is_awaiting_table(self) -> bool:
        """A new storm is given as long to get its first table as a forecast is to get its next."""
        since = self.log.first_listed
        is_new = since is not None and self.present - since <= STALE_AFTER
        return is_new and not (self.has_ended or self.known.forecasts or self.known.remarks.damaged_wind)

    @cached_property
    def has_lapsed(self) -> bool:
        """Whether there should be advice now, and is none."""
        if self.has_ended or self.is_awaiting_table:
            return False
        return why_no_advice(self.known, self.present) is not None

    @property
    def is_finished(self) -> bool:
        """Whether the storm has ended, and no failed download may be hiding its last advisories."""
        is_cut_off = any(bad.is_download and not bad.published_at for bad in self.known.remarks.damaged_wind)
        return self.has_ended and not is_cut_off

    def items(self) -> list[Item]:
        """Each bulletin that is new, in order; and the latest again, if what its advice rested on has changed."""
        items = [self._first_on(time) for time in self._times if time not in self.log.advised]
        is_up_to_date = any(item.is_latest and not item.is_history for item in items)
        if self._can_advise_now and not is_up_to_date and (self.log.is_stale or self._have_inputs_changed):
            items.append(Item(self.present))
        return items

    def _first_on(self, time: datetime) -> Item:
        is_latest = time == self._times[-1]
        is_superseded = any(advised > time for advised in self.log.advised)
        is_stale = not self.has_ended and self.present - self._times[-1] > STALE_AFTER
        # Advice as of the bulletin's own time would not see what has been recorded since.
        is_recorded_since = is_latest and self._can_advise_now and self.facts_at(time) != self._facts
        at = self.present if is_recorded_since else time
        return Item(at, time, is_latest, is_history=is_superseded or is_stale)

    @cached_property
    def _times(self) -> list[datetime]:
        return [bulletin.published_at for bulletin in bulletins(self.known)]

    @cached_property
    def _facts(self) -> Mapping[str, Recorded]:
        return self.facts_at(self.present)

    @property
    def _can_advise_now(self) -> bool:
        return not (self.has_ended or self.has_lapsed or self.is_awaiting_table)

    @property
    def _have_inputs_changed(self) -> bool:
        """The first format kept no digest, and its advice is taken as up to date."""
        return self.log.inputs not in (None, self.inputs)
