"""Many studies, one after another or on a cluster, where one failure does not stop the rest."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.task_runners import ThreadPoolTaskRunner

from esot.errors import EsotError, InputError
from esot.flows.job import Job, StudyRequest
from esot.flows.sources import Source, publish_source
from esot.flows.study import StudyResult, run_stages
from esot.plan.model import ShelterPlan
from esot.process.series import TooFewCyclesError
from esot.tasks import progress
from esot.tasks.recorded import note_end


@dataclass(frozen=True)
class Work:
    label: str
    job: Job
    request: StudyRequest
    plan: ShelterPlan
    source: Source | None


@dataclass(frozen=True)
class Outcome:
    label: str
    status: Literal["ran", "cached", "skipped", "failed"]
    reason: str = ""
    study: StudyResult | None = None
    is_bad_input: bool = False


@task(name="study", cache_policy=NO_CACHE, persist_result=False, task_run_name="{work.label}")
def run_work(work: Work) -> Outcome:
    try:
        if work.source:
            publish_source(work.job, work.source)
        study = run_stages(work.job, work.request, work.plan, work.source)
    except TooFewCyclesError as error:
        return Outcome(work.label, "skipped", str(error))
    finally:
        note_end()
    return Outcome(work.label, "cached" if study.is_cached else "ran", study=study)


def failure(label: str, error: BaseException) -> Outcome:
    reason = str(error) if isinstance(error, EsotError) else f"{type(error).__name__}: {error}"
    return Outcome(label, "failed", reason, is_bad_input=isinstance(error, InputError))


def run_batch(batch: Sequence[Work]) -> Iterator[Outcome]:
    for done, (work, finish) in enumerate(zip(batch, _started(batch), strict=True), start=1):
        try:
            outcome = finish()
        except Exception as error:
            outcome = failure(work.label, error)
        progress.listener.item_done(f"[{done}/{len(batch)}] {work.label}: {outcome.status}")
        yield outcome


def _started(batch: Sequence[Work]) -> list[Callable[[], Outcome]]:
    """A cluster is given all the work at once. Here, each piece runs when its outcome is asked for."""
    context = FlowRunContext.get()
    if context is None or isinstance(context.task_runner, ThreadPoolTaskRunner):
        return [partial(run_work, work) for work in batch]
    return [run_work.submit(work).result for work in batch]
