"""Prefect flows: the order of the stages."""

import esot.tasks  # noqa: F401  (turns telemetry off before any flow imports Prefect)

__all__: list[str] = []
