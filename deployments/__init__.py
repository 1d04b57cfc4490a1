"""Schedules and worker set-up."""

import esot.flows  # noqa: F401  (turns telemetry off before Prefect is imported)

__all__: list[str] = []
