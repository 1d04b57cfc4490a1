"""Arguments and options that several commands take, each declared once and grouped by subject."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

FORECASTS = "Forecasts"
PLAN = "Shelter plan"
SETTINGS = "Settings"
OUTPUT = "Output"
STUDY = "What to study"
CLUSTER = "Cluster"


def option(panel: str | None, metavar: str | None, meaning: str, *flags: str, **limits: Any) -> Any:
    return Option(*flags, metavar=metavar, help=meaning, rich_help_panel=panel, **limits)


_STORM = "AL062018, florence-2018, or an unambiguous name."
_PRODUCTS = "File or folder of NHC products; repeatable."

Storm = Annotated[str | None, Argument(help=_STORM, show_default=False)]
RequiredStorm = Annotated[str, Argument(help=_STORM, show_default=False)]
Wsp = Annotated[list[Path] | None, option(FORECASTS, "PATH", _PRODUCTS)]
RequiredWsp = Annotated[list[Path], option(FORECASTS, "PATH", _PRODUCTS)]
PastWsp = Annotated[list[Path] | None, option(FORECASTS, "PATH", "Past products, for backfills and refits.")]
Places = Annotated[Path | None, option(FORECASTS, "FILE", "More of NHC's places, with latitude and longitude.")]
BestTrack = Annotated[Path | None, option(FORECASTS, "FILE", "HURDAT2 best tracks.")]
Preset = Annotated[str, option(SETTINGS, "fitted|paper", "Starting point for the settings.")]
Json = Annotated[bool, option(OUTPUT, None, "Print the result as JSON.", "--json")]
Cluster = Annotated[str | None, option(CLUSTER, "local|ADDRESS", "Run on Ray.")]
Workers = Annotated[int | None, option(CLUSTER, None, "Workers of a local cluster. Default: one per core.", min=1)]


@dataclass(frozen=True)
class PlanReading:
    """How a plan's file is to be understood."""

    population: Annotated[Path | None, option(PLAN, "FILE", "People who may need a place, by county.")] = None
    state: Annotated[str, option(PLAN, "STATE", "The plan's state, by name or code.")] = "SC"
    column: Annotated[
        list[str] | None, option(PLAN, "ROLE=NAME", "The column that holds a role, such as capacity; repeatable.")
    ] = None
    sheet: Annotated[str | None, option(PLAN, "NAME", "The sheet or layer to read.")] = None
    where: Annotated[list[str] | None, option(PLAN, "COLUMN=VALUE", "Read only such rows; repeatable.")] = None


@dataclass(frozen=True)
class PlanOptions:
    plan: Annotated[Path | None, option(PLAN, "FILE", "Shelter plan or list. Default: SC's Central region.")] = None
    reading: PlanReading = PlanReading()


@dataclass(frozen=True)
class SettingOptions:
    config: Annotated[Path | None, option(SETTINGS, "FILE.toml", "A file of settings.")] = None
    overrides: Annotated[list[str] | None, option(SETTINGS, "KEY=VALUE", "One setting; repeatable.", "--set")] = None


@dataclass(frozen=True)
class OutputOptions:
    out: Annotated[Path, option(OUTPUT, "DIR", "Folder for datasets, reports and the cache.")] = Path("esot-output")
    offline: Annotated[bool, option(OUTPUT, None, "Never use the network.", "--offline")] = False


@dataclass(frozen=True)
class JobOptions:
    """What most commands take."""

    places: Places = None
    plan: PlanOptions = PlanOptions()
    settings: SettingOptions = SettingOptions()
    output: OutputOptions = OutputOptions()


@dataclass(frozen=True)
class StudyOptions:
    storm: Storm = None
    region: Annotated[str | None, option(STUDY, "NAME", "Region of the plan.")] = None
    intensity: Annotated[Path | None, option(STUDY, "FILE", "Knots by time and county, not NHC products.")] = None
    start: Annotated[str | None, option(STUDY, "TIME", "First cycle, UTC.")] = None
    end: Annotated[str | None, option(STUDY, "TIME", "Last cycle, UTC.")] = None
    wsp: Wsp = None
    preset: Preset = "fitted"
