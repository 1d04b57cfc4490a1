"""The settings that a command was given. Later sources win: environment, file, ``--set``, then flags."""

from esot.cli.arguments.options import PlanReading, SettingOptions
from esot.cli.arguments.parsing import pairs
from esot.settings import Settings


def given_settings(options: SettingOptions, reading: PlanReading, preset: str = "fitted") -> Settings:
    settings = Settings.from_preset(preset).updated_from_environment()
    if options.config:
        settings = settings.updated_from_toml(options.config)
    settings = settings.updated(pairs(options.overrides, "KEY=VALUE"))
    return settings.updated(_plan_file_settings(reading))


def _plan_file_settings(reading: PlanReading) -> dict[str, str]:
    columns = pairs(reading.column, "ROLE=NAME")
    changes = {f"plan_file.columns.{role}": name for role, name in columns.items()}
    changes |= {f"plan_file.where.{name}": value for name, value in _conditions(reading.where or []).items()}
    if reading.sheet:
        changes["plan_file.sheet"] = reading.sheet
    return changes


def _conditions(texts: list[str]) -> dict[str, str]:
    """A column that is given twice may have either value."""
    conditions: dict[str, str] = {}
    spellings: dict[str, str] = {}
    for text in texts:
        ((typed, value),) = pairs([text], "COLUMN=VALUE").items()
        column = spellings.setdefault(typed.casefold(), typed)
        conditions[column] = f"{conditions[column]}|{value}" if column in conditions else value
    return conditions
