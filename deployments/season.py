"""The three deployments, served by this process or registered on a work pool."""

from pathlib import Path
from typing import Any

from prefect.blocks.system import Secret
from prefect.client.orchestration import get_client
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType
from pydantic import SecretStr

from esot import __version__
from esot.deployments.retired import remove_retired_schedules
from esot.deployments.serving import serve_in_lanes
from esot.errors import InputError
from esot.files.digests import digest
from esot.flows import scheduled
from esot.flows.job import Job
from esot.tasks import TELEMETRY_OFF

# Flood warnings and head counts can come at any time. Advisories are due at 03, 09, 15 and 21 UTC, so one pass
# falls 5 minutes after each, and another at 45, when an order stops waiting for the advisory's GIS.
_WATCH = {
    "season-may": "5-55/10 * 15-31 5 *",
    "season": "5-55/10 * * 6-11 *",
    "off-season": "45 15 * 1-4,12 *",
    "off-season-may": "45 15 1-14 5 *",
}
# NHC publishes a season's best tracks in the spring after it.
_POST_SEASON = {"december": "0 6 10 12 *", "after-best-tracks": "0 6 10 5 *"}


def deployments(job: Job, best_track: Path | None, pool: str | None = None) -> list[RunnerDeployment]:
    """Parameters are visible to anyone with the UI, so the secret URLs go into secret blocks."""
    blocks = {
        "notify_block": _kept_secret(job, "notify", job.settings.notify.url),
        "heartbeat_block": _kept_secret(job, "heartbeat", job.settings.notify.heartbeat_url),
        "source_block": _kept_secret(job, "record-source", job.settings.record.source),
    }
    secrets = {"notify": {"url", "heartbeat_url"}, "record": {"source"}}
    shared = {"job": job.model_dump(mode="json", exclude={"settings": secrets})}

    def deployment(flow: Any, name: str, crons: dict[str, str], **parameters: Any) -> RunnerDeployment:
        return RunnerDeployment.from_flow(
            flow,
            name,
            schedules=[Cron(cron, timezone="UTC", slug=slug) for slug, cron in crons.items()] or None,
            parameters=shared | parameters,
            # No concurrency limit: a slot left taken by a crash would silence the watch. File locks keep order.
            version=__version__,
            work_pool_name=pool,
            job_variables={"env": TELEMETRY_OFF} if pool else None,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )

    return [
        deployment(scheduled.season_watch, "season-watch", _WATCH, **blocks),
        deployment(scheduled.storm_backfill, "backfill", {}),
        deployment(scheduled.post_season, "post-season", _POST_SEASON, best_track=best_track and str(best_track)),
    ]


def _kept_secret(job: Job, purpose: str, url: SecretStr | None) -> str | None:
    """Saves it in a block, and returns the block's name."""
    if not url:
        return None
    block = f"esot-{purpose}-{digest(str(job.out))[:8]}"
    Secret(value=url.get_secret_value()).save(block, overwrite=True)  # type: ignore[arg-type]
    return block


def serve(job: Job, best_track: Path | None) -> None:
    """Run the deployments' flows until interrupted."""
    watch, *long_work = deployments(job, best_track)
    serve_in_lanes([watch], long_work)


def deploy(job: Job, best_track: Path | None, pool: str | None) -> tuple[str, list[str]]:
    """Register the deployments on a work pool, by default the server's only one. Returns it and their names."""
    with get_client(sync_client=True) as client:
        pools = [each.name for each in client.read_work_pools()]
        chosen = pool or (pools[0] if len(pools) == 1 else "esot")
        try:
            client.read_work_pool(chosen)
        except ObjectNotFound:
            choices = f"Choose one of {', '.join(pools)} with --pool, or create" if pools else "Create"
            raise InputError(
                f"The server has no work pool {chosen!r}. "
                f"{choices} it: prefect work-pool create {chosen} --type process"
            ) from None
        registered = deployments(job, best_track, chosen)
        for each in registered:
            remove_retired_schedules(client, each.apply())  # type: ignore[arg-type]
    return chosen, [each.full_name for each in registered]
