"""Writes datasets.md from the contracts and settings.md from the settings. Run it with ``make docs``."""

import json
from pathlib import Path

from esot import Settings
from esot.data_contracts import CONTRACTS, Column

_TYPES = {"string": "text", "bool": "boolean", "double": "float64", "float": "float32"}


def _column_row(column: Column, note: str = "") -> str:
    kind = _TYPES.get(str(column.type), str(column.type)).replace("timestamp[us, tz=UTC]", "UTC time")
    kind = kind.replace("list<item: int32>", "list of int32") + " or null" * column.is_nullable
    values = f" One of {', '.join(f'`{value}`' for value in column.values)}." if column.values else ""
    return f"| `{column.name}` | {kind} | {column.meaning}.{values}{note} |"


def datasets_page() -> str:
    lines = [
        "# Datasets",
        "",
        "<!-- Generated from data_contracts/ by `make docs`. -->",
        "",
        "Each dataset is a Hive-partitioned Parquet folder, `<out>/<name>/`. The same inputs replace the same",
        "partition. Every file has `esot.contract_version` in its metadata. [Python and SQL](python.md) has queries.",
    ]
    for name, contract in CONTRACTS.items():
        key = f" Unique in a partition: {', '.join(f'`{each}`' for each in contract.key)}." if contract.key else ""
        lines += ["", f"## {name}", "", f"{contract.meaning} Version {contract.version}.{key}", ""]
        lines += ["| Column | Type | Meaning |", "|---|---|---|", _column_row(contract.partition, " The partition.")]
        lines += map(_column_row, contract.columns)
    return "\n".join(lines) + "\n"


def settings_page() -> str:
    lines = [
        "# Settings",
        "",
        "<!-- Generated from esot/settings.py by `make docs`. -->",
        "",
        "The preset comes first, then `ESOT_NOTIFY_URL`, then a `--config` file, then each `--set KEY=VALUE`.",
        "A number may be a fraction such as `1/40`, and on the command line a list is written `12,40,100`.",
        "In a file, the part of a key before the dot is its table:",
        "",
        "```toml",
        "[costs]",
        'penalty_rate = "1/30"',
        "",
        "[demand.county_effects]",
        "Charleston = 0.2",
        "```",
        "",
        "| Key | Default | Preset `paper` | Meaning |",
        "|---|---|---|---|",
    ]
    defaults, paper = Settings(), Settings.from_preset("paper").flat()
    for key, value in defaults.flat().items():
        section, name = key.split(".")
        meaning = type(getattr(defaults, section)).model_fields[name].description
        differs = "" if paper[key] == value else f"`{json.dumps(paper[key])}`"
        lines.append(f"| `{key}` | {'unset' if value is None else f'`{json.dumps(value)}`'} | {differs} | {meaning} |")
    return "\n".join(lines) + "\n"


PAGES = {"datasets.md": datasets_page, "settings.md": settings_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        (Path(__file__).parent / file).write_text(page(), encoding="utf-8")
