"""Writes datasets.md from the contracts and settings.md from the settings. Run it with ``make docs``."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from esot import Settings
from esot.data_contracts import CONTRACTS, Column, Contract

_TYPES = {
    "string": "text",
    "bool": "boolean",
    "double": "float64",
    "float": "float32",
    "timestamp[us, tz=UTC]": "UTC time",
    "list<item: int32>": "list of int32",
}


def _code_list(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _column_row(column: Column, note: str = "") -> str:
    arrow_type = str(column.type)
    kind = _TYPES.get(arrow_type, arrow_type)
    if column.is_nullable:
        kind += " or null"
    meaning = f"{column.meaning}."
    if column.values:
        meaning += f" One of {_code_list(column.values)}."
    return f"| `{column.name}` | {kind} | {meaning}{note} |"


def _dataset_section(name: str, contract: Contract) -> list[str]:
    introduction = f"{contract.meaning} Version {contract.version}."
    if contract.key:
        introduction += f" Unique in a partition: {_code_list(contract.key)}."
    return [
        "",
        f"## {name}",
        "",
        introduction,
        "",
        "| Column | Type | Meaning |",
        "|---|---|---|",
        _column_row(contract.partition, " The partition."),
        *(_column_row(column) for column in contract.columns),
    ]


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
        lines += _dataset_section(name, contract)
    return "\n".join(lines) + "\n"


def _value_text(value: Any) -> str:
    return f"`{json.dumps(value)}`"


def _setting_row(key: str, default: Any, in_paper: Any) -> str:
    section_name, name = key.split(".")
    section = getattr(Settings(), section_name)
    meaning = type(section).model_fields[name].description
    default_text = "unset" if default is None else _value_text(default)
    paper_text = "" if in_paper == default else _value_text(in_paper)
    return f"| `{key}` | {default_text} | {paper_text} | {meaning} |"


def settings_page() -> str:
    lines = [
        "# Settings",
        "",
        "<!-- Generated from esot/settings/ by `make docs`. -->",
        "",
        "The preset comes first, then the environment (`ESOT_NOTIFY_URL`, `ESOT_HEARTBEAT_URL` and",
        "`ESOT_RECORD_SOURCE`), then a `--config` file, then each `--set KEY=VALUE`.",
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
    paper = Settings.from_preset("paper").flat()
    for key, default in Settings().flat().items():
        lines.append(_setting_row(key, default, paper[key]))
    return "\n".join(lines) + "\n"


PAGES = {"datasets.md": datasets_page, "settings.md": settings_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        target = Path(__file__).parent / file
        target.write_text(page(), encoding="utf-8")
