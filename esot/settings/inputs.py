"""Settings that say where forecasts and status lists come from, and how a plan's file is read."""

from typing import Annotated

from pydantic import ConfigDict, Field, SecretStr

from esot.settings.section import AddressSection, Number, Section


class PlanFileSettings(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)  # TOML's `Year = 2024` means that cell's text

    columns: dict[str, str] = {}
    """By role, such as `capacity`, the name of its column in the plan's file. `--column ROLE=NAME` adds one."""
    sheet: str | None = None
    """The sheet or layer of the plan's file to read, as `--sheet` gives it."""
    where: dict[str, str] = {}
    """By column, the value of the rows to read; `|` parts alternatives. `--where COLUMN=VALUE` adds one."""


class NhcSettings(Section):
    base_url: Annotated[str, Field(pattern=r"^https?://[^/\s]+")] = "https://www.nhc.noaa.gov/"
    """NHC's site or a mirror of it. Every download goes here, whatever address a feed gives."""
    timeout_seconds: Annotated[Number, Field(gt=0, le=600)] = 30.0
    """How long the server may stay silent."""
    attempts: Annotated[int, Field(ge=1, le=20)] = 4
    """Tries per file after time-outs, lost connections, 429 and 5xx."""
    pause_seconds: Annotated[Number, Field(ge=0, le=60)] = 0.25
    """Least time between requests. Back-off starts at four times this and doubles."""


class NwsSettings(Section):
    base_url: Annotated[str, Field(pattern=r"^https?://[^/\s]+")] = "https://api.weather.gov/"
    """The National Weather Service's API. If `nhc.base_url` is changed and this is not, the Service is not asked."""
    timeout_seconds: Annotated[Number, Field(gt=0, le=600)] = 10.0
    """How long the server may stay silent. It is short, since the wind advice waits meanwhile."""
    attempts: Annotated[int, Field(ge=1, le=20)] = 2
    """As `nhc.attempts`."""
    pause_seconds: Annotated[Number, Field(ge=0, le=60)] = 0.25
    """As `nhc.pause_seconds`."""


class RecordSettings(AddressSection):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    source: SecretStr | None = None
    """The status list that the watch reads: a file, a web address, or `fema`. It is kept as secret as `notify.url`."""
    columns: dict[str, str] = {}
    """As `plan_file.columns`, for a status list. The role `occupancy` is the people inside."""
    sheet: str | None = None
    """As `plan_file.sheet`, for a status list."""
    where: dict[str, str] = {}
    """As `plan_file.where`, for a status list."""
    timeout_seconds: Annotated[Number, Field(gt=0, le=600)] = 10.0
    """How long the list's server may stay silent. It is short, since advice waits meanwhile."""
    attempts: Annotated[int, Field(ge=1, le=20)] = 2
    """As `nhc.attempts`."""
    pause_seconds: Annotated[Number, Field(ge=0, le=60)] = 0.25
    """As `nhc.pause_seconds`."""
