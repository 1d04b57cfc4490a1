"""The watch's stage that advises on what is new at NHC, and posts the alerts that this calls for."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial

from esot.advice.availability import clock_notices, has_ended, present_time, without_storms
from esot.advice.results import Briefing
from esot.advice.run_id import advice_inputs_id
from esot.errors import EsotError, FetchError
from esot.files.datasets import Datasets
from esot.flows.briefing import Advised, advise_at, publish_briefing
from esot.flows.job import Job
from esot.flows.sources import Source, Sources, publish_source
from esot.nhc.products import ActiveStorm
from esot.nhc.storms import storm_by_id
from esot.plan.model import ShelterPlan
from esot.recorded.ledger import recorded_at
from esot.watch.agenda import Agenda, Item
from esot.watch.alert_text import alert
from esot.watch.log import WATCH_FILE, WatchLog


@dataclass(frozen=True)
class Follower:
    """It adds to ``result``. A briefing and its alert are saved in the log together, so a killed pass resumes."""

    job: Job
    plan: ShelterPlan
    now: datetime
    log: WatchLog
    result: Advised

    def follow_storms(self) -> None:
        listed = self._ask_nhc()
        for source in self._fetch(listed):
            try:
                self._follow(source, listed)
            except EsotError as error:  # one storm's trouble must not silence another
                self.result.failures.append(f"{source.storm.title}: {error}")
        self._save()

    def _ask_nhc(self) -> tuple[ActiveStorm, ...] | None:
        """Its list of storms, or None if it cannot be reached."""
        try:
            listed = Sources(self.job).nhc.active_storms()
        except FetchError as error:
            self._report_silence(f"NHC's list of active storms could not be had. {error}")
            return None
        self.log.note_contact(listed, self.now)
        self.result.notices.extend(dict.fromkeys(notice for entry in listed for notice in entry.notices))
        return listed

    def _report_silence(self, reason: str) -> None:
        self.result.failures.append(reason)
        if not self.job.offline and self.log.note_silence(self.now):
            briefing = without_storms(self.job.state, self.now, reason)
            self.log.mail.post(alert(briefing, self._publish(briefing, None)))
            self._save()

    def _fetch(self, listed: tuple[ActiveStorm, ...] | None) -> list[Source]:
        """A storm that has ended gets one more pass, for advisories that an outage hid."""
        storms = [storm_by_id(storm, log.name) for storm, log in self.log.active.items()]
        if not storms:
            return []
        job = self.job.changed(offline=True) if listed is None else self.job
        return Sources(job).live(storms, listed or (), self.now)

    def _follow(self, source: Source, listed: tuple[ActiveStorm, ...] | None) -> None:
        publish_source(self.job, source)
        agenda = self._agenda(source, listed)
        for item in agenda.items():
            self._advise(source, agenda, item)

        if agenda.has_lapsed:
            self._report_lapse(source, agenda)
        elif agenda.is_awaiting_table:
            self._list_new_storm(source, agenda)
        elif has_ended(agenda.known, agenda.present):
            self._publish(self._briefing(source, agenda.present), source)
        agenda.log.inputs = agenda.inputs
        agenda.log.is_active = not agenda.is_finished
        self._save()

    def _agenda(self, source: Source, listed: tuple[ActiveStorm, ...] | None) -> Agenda:
        storm = source.storm.id
        forecasts = source.forecasts.load()
        present = present_time(self.now, forecasts.published_times())
        self.result.notices.extend(clock_notices(present, forecasts.published_times()))
        is_unlisted = listed is not None and all(entry.storm != storm for entry in listed)
        return Agenda(
            self.log.storms[storm],
            forecasts.known_at(present),
            present,
            has_ended=is_unlisted or has_ended(forecasts, present),
            run_id=advice_inputs_id(self.plan, self.job.settings),
            facts_at=partial(recorded_at, Datasets(self.job.out), storm, self.plan),
        )

    def _advise(self, source: Source, agenda: Agenda, item: Item) -> None:
        briefing = self._briefing(source, item.at)
        report = self._publish(briefing, source)
        if item.bulletin_at:
            agenda.log.advised.append(item.bulletin_at)
        if not item.is_history:
            self._post(briefing, report, agenda, item.is_latest)
        self._save()

    def _report_lapse(self, source: Source, agenda: Agenda) -> None:
        briefing = self._briefing(source, agenda.present)
        self.result.failures.append(f"{briefing.title}: no advice. {briefing.reason}")
        if not agenda.log.is_stale:
            self._post(briefing, self._publish(briefing, source), agenda)

    def _list_new_storm(self, source: Source, agenda: Agenda) -> None:
        self.result.notices.append(f"{source.storm.title} has no wind-speed probabilities so far: no advice yet.")
        if agenda.log.inputs is None:
            self._publish(self._briefing(source, agenda.present), source)

    def _briefing(self, source: Source, at: datetime) -> Briefing:
        return advise_at(self.job, self.plan, source, at, {})

    def _publish(self, briefing: Briefing, source: Source | None) -> str:
        """Returns the name of its report."""
        report = publish_briefing(self.job, self.plan, briefing, source)
        self.result.briefings.append(briefing)
        self.result.reports.append(report)
        return report.name

    def _post(self, briefing: Briefing, report: str, agenda: Agenda, is_latest: bool = True) -> None:
        is_due, news = agenda.log.note(briefing)
        message = alert(briefing, report, news, is_latest, agenda.has_ended)
        if is_due:
            self.log.mail.post(message)
        else:
            orders = {each.region: each.advised_places for each in briefing.regions if each.places_to_open}
            self.log.mail.refresh(message, orders)

    def _save(self) -> None:
        self.log.save(self.job.out / WATCH_FILE)
