"""Copies datasets and reports to the object store of ``publish.url``, and brings back what was recorded."""

import logging
from collections.abc import Callable

from esot.english import counted
from esot.errors import EsotError
from esot.flows.job import Job

_LOG = logging.getLogger(__name__)


def copy_to_store(job: Job, on_notice: Callable[[str], object] = _LOG.warning) -> list[str]:
    """Sends what has changed. Returns what failed, which the next call makes good.

    A file that could not be removed is no failure, and is told to ``on_notice``.
    """
    publish = job.settings.publish
    if not publish.url or job.offline:
        return []
    from esot.tasks.object_store.bucket import Bucket
    from esot.tasks.object_store.mirror import Troubles, mirror

    try:
        troubles = mirror(job.out, Bucket(publish))
    except (EsotError, OSError) as error:
        troubles = Troubles(unsent=[str(error)])
    if troubles.unremoved:
        files = counted(len(troubles.unremoved), "old file")
        on_notice(f"{files} could not be removed from {publish.url}, starting with {troubles.unremoved[0]}")
    if not troubles.unsent:
        return []
    causes = " ".join(troubles.unsent)
    return [f"Results are saved, but not all were copied to {publish.url}: {causes} The next run catches up."]


def recover_from_store(job: Job) -> list[str]:
    """Before a new output folder is used, gives it the store's openings and counts. Returns notices."""
    publish = job.settings.publish
    if not publish.url or job.offline:
        return []
    from esot.tasks.object_store.bucket import Bucket
    from esot.tasks.object_store.mirror import recover

    try:
        return recover(job.out, Bucket(publish)).unsent
    except (EsotError, OSError) as error:
        return [f"{publish.url} could not be asked for openings and head counts that this folder may lack: {error}"]
