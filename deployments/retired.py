"""Schedules that earlier releases registered. Prefect keeps them when a deployment is registered again."""

from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient

_SLUGS = {"advisories", "advisories-may", "hourly", "hourly-may"}


def remove_retired_schedules(client: SyncPrefectClient, deployment: UUID) -> None:
    """Schedules that an operator has added stay."""
    for schedule in client.read_deployment_schedules(deployment):
        if schedule.slug in _SLUGS:
            client.delete_deployment_schedule(deployment, schedule.id)
