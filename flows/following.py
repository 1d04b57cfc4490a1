"""The watch's stage that advises on what is new, and posts the alerts that this calls for."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from esot.advice.availability import clock_notices, present_time, without_storms
from esot.advice.results import Briefing, Status
from esot.advice.run_id import advice_inputs_id
from esot.errors import FetchError
from esot.files.datasets import Datasets
from esot.flows.briefing import Advised, advise_at, publish_briefing
from esot.flows.job import Job
from esot.flows.sources import Source, Sources, publish_source
from esot.nhc.products import ActiveStorm
from esot.nhc.storms import storm_by_id
from esot.plan.model import ShelterPlan
from esot.recorded.ledger import list_notices, recorded_at
from esot.tasks.status_list import record_status_list
from esot.watch.agenda import Agenda
from esot.watch.log import WatchLog
from esot.watch.posting import post_recovery, post_standing, post_trouble
from esot.watch.standing import Footing, Standing
from esot.watch.text import trouble

_ENDED = "NHC has ended its advisories on this storm. Rain and flooding may go on: see weather.gov."
_PROVISIONAL = "These orders are provisional: NHC's wind map (GIS) for this advisory is still to come."


@dataclass(frozen=True)
class Follower:
    """It adds to ``result``. A briefing and its alerts are saved in the log together, so a killed pass resumes."""

    job: Job
    plan: ShelterPlan
    now: datetime
    log: WatchLog
    log_file: Path
    result: Advised

    def follow_storms(self) -> dict[str, Exception]:
        """Returns, by a storm's title, the error that kept it from being advised on."""
        errors = {}
        listed = self._ask_nhc()
        self._record_status_list()
        for source in self._fetch(listed):
            try:
                self._follow(source)
            except Exception as error:  # one storm's trouble must not silence another
                errors[source.storm.title] = error
        self._save()
        return errors

    def _ask_nhc(self) -> tuple[ActiveStorm, ...] | None:
        """Its list of storms, or None if it cannot be reached."""
        try:
            listed = Sources(self.job).nhc.active_storms()
        except FetchError as error:
            self._report_silence(f"NHC's list of active storms could not be had. {error}")
            return None
        self.log.note_contact(listed, self.now)
        post_recovery(self.log.mail, trouble.nhc_is_back(self.now))
        self.result.notices.extend(dict.fromkeys(notice for entry in listed for notice in entry.notices))
        return listed

    def _report_silence(self, reason: str) -> None:
        self.result.failures.append(reason)
        self.log.is_in_contact = False
        was_blind = self.log.is_blind
        if not self.job.offline and self.log.note_silence(self.now):
            report = None if was_blind else self._publish(without_storms(self.job.state, self.now, reason), None)
            post_trouble(self.log.mail, trouble.nhc_is_silent(reason, report, self.now), self.now)

    def _record_status_list(self) -> None:
        """An agency's outage is only a notice: advice goes on from its last good list."""
        job = self.job
        news = record_status_list(job.out, job.settings.record, self.plan, list(self.log.active), self.now, job.offline)
        self.result.notices.extend([*news.notices, *news.problems])

    def _fetch(self, listed: tuple[ActiveStorm, ...] | None) -> list[Source]:
        storms = [storm_by_id(storm, log.name) for storm, log in self.log.active.items()]
        if not storms:
            return []
        entries = self.log.with_handovers(listed or ())
        return Sources(self.job).live(storms, entries, self.now, is_nhc_down=listed is None)

    def _follow(self, source: Source) -> None:
        publish_source(self.job, source)
        agenda = self._agenda(source)
        is_due = agenda.has_changed or self.log.mail.has_newcomer(source.storm.id)
        for time in agenda.missed:
            briefing = self._briefing(source, agenda, time)
            self._publish(briefing, source)
            agenda.log.advised.append(time)
            self._save()
        if is_due:
            post_standing(self.log.mail, self._standing(source, agenda))
        agenda.note_done()
        self._save()

        if agenda.footing is Footing.LAPSED:
            self.result.failures.append(f"{source.storm.title}: no advice. {agenda.lapse}")
        elif agenda.footing is Footing.AWAITING_TABLE:
            self.result.notices.append(f"{source.storm.title} has no wind-speed probabilities so far: no advice yet.")

    def _agenda(self, source: Source) -> Agenda:
        storm = source.storm.id
        forecasts = source.forecasts.load()
        present = present_time(self.now, forecasts.published_times())
        self.result.notices.extend(clock_notices(present, forecasts.published_times()))
        self.result.notices.extend(forecasts.water_at(present).notices)
        datasets = Datasets(self.job.out)
        return Agenda(
            self.log.storms[storm],
            forecasts.known_at(present),
            present,
            run_id=advice_inputs_id(self.plan, self.job.settings),
            facts=recorded_at(datasets, storm, self.plan, present),
            list_notices=list_notices(datasets, storm, present),
        )

    def _standing(self, source: Source, agenda: Agenda) -> Standing:
        briefing = self._briefing(source, agenda, agenda.present)
        if agenda.footing is Footing.AWAITING_GIS:
            briefing = replace(briefing, notices=(_PROVISIONAL, *briefing.notices))
        has_left_the_list = agenda.footing is Footing.ENDED and briefing.status == "no_advice"
        if has_left_the_list:
            status: Status = "advice" if any(region.is_threatened for region in briefing.regions) else "no_threat"
            briefing = replace(briefing, status=status, reason=_ENDED, is_bad_input=False)
        return Standing(
            briefing,
            agenda.footing,
            report=None if has_left_the_list and not briefing.regions else self._publish(briefing, source),
            lapse=agenda.lapse,
            gis_due_at=agenda.gis_due_at,
            fall_reasons=agenda.log.fall_reasons,
            buildings=frozenset(shelter.name for region in self.plan.regions for shelter in region.shelters),
        )

    def _briefing(self, source: Source, agenda: Agenda, at: datetime) -> Briefing:
        briefing = advise_at(self.job, self.plan, source, at, {})
        agenda.log.note_falls(briefing)
        return briefing

    def _publish(self, briefing: Briefing, source: Source | None) -> str:
        """Returns the name of its report."""
        report = publish_briefing(self.job, self.plan, briefing, source)
        self.result.briefings.append(briefing)
        self.result.reports.append(report)
        return report.name

    def _save(self) -> None:
        self.log.save(self.log_file)
