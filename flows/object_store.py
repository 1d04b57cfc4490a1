"""Copies datasets and reports to the object store of ``publish.url``."""

from esot.errors import EsotError
from esot.flows.job import Job


def copy_to_store(job: Job) -> list[str]:
    """Sends what has changed. Returns what failed, which the next call makes good."""
    publish = job.settings.publish
    if not publish.url or job.offline:
        return []
    from esot.tasks.object_store.bucket import Bucket
    from esot.tasks.object_store.mirror import mirror

    try:
        causes = mirror(job.out, Bucket(publish))
    except (EsotError, OSError) as error:
        causes = [str(error)]
    if not causes:
        return []
    return [f"Results are saved, but not all were copied to {publish.url}: {' '.join(causes)} The next run catches up."]
