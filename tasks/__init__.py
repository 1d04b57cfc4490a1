"""The stages: cached and retriable, and each a Prefect task when it runs inside a flow."""

import os

__all__: list[str] = []

TELEMETRY_OFF = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "RAY_USAGE_STATS_ENABLED": "0",
}

# Prefect reads these when it is imported, which nothing in esot does before this package.
for _name, _value in TELEMETRY_OFF.items():
    os.environ.setdefault(_name, _value)
