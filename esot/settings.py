"""Every setting, with its default and meaning. docs/settings.md is generated from this file."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SecretStr,
    ValidationError,
    field_validator,
    model_validator,
)

from esot import limits
from esot.errors import InputError, suggestion
from esot.files.text import read_text

_MASK = str(SecretStr("any"))  # what a secret reads as in a flow run's stored parameters


def _fraction(value: Any) -> Any:
    """Rates are often quoted as fractions, such as 1/40."""
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, str) and value.count("/") == 1:
        top, bottom = map(float, value.split("/"))
        if bottom == 0:
            raise ValueError("divides by zero")
        return top / bottom
    return value


def _listed(value: Any) -> Any:
    if isinstance(value, str):
        return [part.strip(" '\"") for part in value.strip("[]() ").split(",") if part.strip()]
    return value


Number = Annotated[float, BeforeValidator(_fraction)]
Amount = Annotated[Number, Field(ge=0, le=1e9)]
Share = Annotated[Number, Field(ge=0, le=1)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class CostSettings(Section):
    holding_rate: Amount = 0.5
    """Cost of one open place for one period (the paper's γ0)."""
    penalty_rate: Annotated[Number, Field(ge=0, le=1000)] = 1 / 40
    """Penalty per knot for one person without a place for one period (γ1)."""
    penalty_power: Annotated[Number, Field(gt=0, le=4)] = 1.0
    """The penalty per person is (penalty_rate × intensity) to this power."""
    lead_periods: Annotated[int, Field(ge=0, le=limits.PERIODS)] = 1
    """Periods from an order until its places count."""


class ProcessSettings(Section):
    sigma: Annotated[Number, Field(ge=0, le=100)] | None = None
    """Standard deviation of one period's random step, in knots. Fitted if unset."""
    alpha: Annotated[Number, Field(ge=-10, le=10)] | None = None
    """Multiplies the changes of the mean path. Fitted if unset."""
    correlation: Share | None = None
    """Correlation between any two counties' steps. Fitted if unset."""
    mean_path: Literal["smoothed", "observed"] = "smoothed"
    """`smoothed`: the centred three-period mean. `observed`: the series itself, started at 0 kt."""


class SimulationSettings(Section):
    paths: Annotated[int, Field(ge=4, le=limits.PATHS)] = 10_000
    """Simulated trajectories: half train, half test."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 2018
    """Seeds simulation, training and advice."""


class IntensitySettings(Section):
    estimator: Literal["normal", "two-point"] = "normal"
    """How three probabilities become one intensity."""
    spread_kt: Annotated[Number, Field(ge=1, le=100)] | None = None
    """Standard deviation of the `normal` estimator. Fitted if unset."""
    zonal: Literal["area", "max"] = "area"
    """A county's GIS value: the area-weighted mean, or the highest band it touches."""


class DemandSettings(Section):
    model: str = "probit"
    """`probit` or `ramp`."""
    slope: Number = 0.0467
    """Probit coefficient per knot. An assumption: the least-squares fit to `ramp`."""
    intercept: Number = -1.495
    """Probit constant, from the same fit."""
    county_effects: dict[str, Number] = {}
    """Added to the probit constant by county name: the sum of coefficient × covariate for that county."""


class PlanSettings(Section):
    allocation: Literal["county", "pooled"] = "county"
    """In a study, whether people use only their own county's places or the whole region's."""


class PolicySettings(Section):
    names: Annotated[tuple[str, ...], BeforeValidator(_listed), Field(min_length=1)] = (
        "dpa",
        "saa",
        "regression",
        "static",
    )
    """The policies that a study trains."""

    @field_validator("names")
    @classmethod
    def _once_each(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(names))


class DpaSettings(Section):
    depth: Annotated[int, Field(ge=1, le=8)] = 2
    """Hidden layers."""
    extra_width: Annotated[int, Field(ge=0, le=1024)] = 40
    """A hidden layer has this many more units than there are inputs."""
    learning_rate: Annotated[Number, Field(gt=0, le=1)] = 0.01
    """Adam's first step size in each period; it falls linearly to zero."""
    steps: Annotated[int, Field(ge=1, le=100_000)] = 60
    """Adam steps per period."""
    batch_paths: Annotated[int, Field(ge=1, le=100_000)] = 512
    """Paths per step."""
    loss: Literal["logistic", "sigmoid"] = "logistic"
    """`logistic`: cross-entropy weighted by the cost at stake. `sigmoid`: the paper's expected cost."""


ONSET_KEYS = ("penalties", "demand_shares", "late_credit")
_ONSET_DEFAULTS = {"lead_hours": 36.0, "paths": 2_000}


class AdviceSettings(Section):
    model: Literal["turnout", "onset"] = "turnout"
    """Who needs a place. Unset, it is `onset` if one of that model's own three settings is given."""
    lead_hours: Annotated[Number, Field(ge=0, le=96)] = 12.0
    """Hours from an advisory's publication until places ordered on it are ready. Under `onset`, 36."""
    setup_cost: Amount = 4.0
    """Cost of opening one place. The unit of all advice costs is one place held for 12 hours."""
    unsheltered_cost: Amount = 20.0
    """Under `turnout`, the cost of one person being without a place for 12 hours."""
    whole_classes: bool = False
    """Under `turnout`, open a class only whole."""
    heed_warnings: bool = True
    """Open some places under a hurricane or surge warning, or a grave flood threat, whatever the costs."""
    penalties: Annotated[tuple[Amount, Amount, Amount], BeforeValidator(_listed)] = (12.0, 40.0, 100.0)
    """Under `onset`, added for each person without a place when 34, 50 and 64 kt winds begin."""
    demand_shares: Annotated[tuple[Share, Share, Share], BeforeValidator(_listed)] = (0.10, 0.30, 0.77)
    """Under `onset`, the total share of the shelter population that needs a place at 34, 50 and 64 kt."""
    late_credit: Share = 0.5
    """Under `onset`, once winds are due inside the lead time, the share of their penalty that opening still avoids."""
    paths: Annotated[int, Field(ge=200, le=100_000)] = 1_000
    """Simulated revisions of the forecast. Under `onset`, 2,000."""
    revision_file: str | None = None
    """Revision parameters written by `esot refit`. Unset: those that ship with the package."""
    turnout_file: str | None = None
    """Turnout parameters written by `esot refit --counts`. Unset: those that ship with the package."""

    @model_validator(mode="after")
    def _defaults_of_the_model(self) -> Self:
        """These are set without counting as given, so that a later change of model moves them again."""
        if self.is_model_implied:
            vars(self)["model"] = "onset"
        if self.model == "onset":
            vars(self).update(
                {key: value for key, value in _ONSET_DEFAULTS.items() if key not in self.model_fields_set}
            )
        return self

    @property
    def is_model_implied(self) -> bool:
        return "model" not in self.model_fields_set and not self.model_fields_set.isdisjoint(ONSET_KEYS)

    @property
    def fit_files(self) -> list[Path]:
        return [Path(name) for name in (self.revision_file, self.turnout_file) if name]

    @field_validator("demand_shares")
    @classmethod
    def _never_falling(cls, shares: tuple[float, float, float]) -> tuple[float, float, float]:
        if list(shares) != sorted(shares):
            raise ValueError("shares are totals, so they cannot fall as the wind rises")
        return shares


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


def _require_web_address(url: str) -> None:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:  # its message quotes the address, which may be secret
        is_web = False
    if not is_web or any(map(str.isspace, url)):
        raise ValueError("should be an address that starts with http:// or https://")


class AddressSection(Section):
    """Addresses may hold secrets, so a refusal never repeats one. An empty one is unset."""

    model_config = ConfigDict(hide_input_in_errors=True)

    @field_validator("*", mode="before")
    @classmethod
    def _trimmed(cls, value: Any) -> Any:
        return (value.strip() or None) if isinstance(value, str) else value


class NotifySettings(AddressSection):
    url: SecretStr | None = None
    """Apprise URLs that the watch notifies. They are kept out of logs, reports and datasets."""
    heartbeat_url: SecretStr | None = None
    """Called after each good pass of the watch, for an outside monitor. It is kept as secret as `notify.url`."""
    link_url: str | None = None
    """The address at which people can read the `reports` folder, for links in alerts."""

    @field_validator("heartbeat_url")
    @classmethod
    def _callable(cls, url: SecretStr | None) -> SecretStr | None:
        if url and url.get_secret_value() != _MASK:
            _require_web_address(url.get_secret_value())
        return url

    @field_validator("link_url")
    @classmethod
    def _folder(cls, url: str | None) -> str | None:
        """It ends in a slash, so that a report's name can be appended."""
        if url is None:
            return None
        _require_web_address(url)
        if "?" in url or "#" in url:
            raise ValueError("should be a folder's address, without ? or #")
        return url.removesuffix("/index.html").rstrip("/") + "/"


class PublishSettings(AddressSection):
    url: str | None = None
    """`s3://bucket/folder`, to which datasets and reports are copied. Keys come from AWS's usual environment."""
    endpoint_url: str | None = None
    """The address of an S3-compatible store. Unset: `AWS_ENDPOINT_URL`, or else Amazon's."""
    region: str | None = None
    """The bucket's region. Unset: `AWS_REGION`, or else AWS's usual settings."""

    @field_validator("url", "endpoint_url")
    @classmethod
    def _without_keys(cls, url: str | None) -> str | None:
        if url and ("@" in url or "?" in url):
            raise ValueError("must hold no keys or options; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
        return url

    @field_validator("url")
    @classmethod
    def _bucket(cls, url: str | None) -> str | None:
        if url and not re.fullmatch(r"s3://[\w.-]+(/[^/]+)*/?", url):
            raise ValueError("should be written s3://bucket/folder")
        return url and url.rstrip("/")

    @field_validator("endpoint_url")
    @classmethod
    def _server(cls, url: str | None) -> str | None:
        if url:
            _require_web_address(url)
        return url


PRESETS: dict[str, dict[str, Any]] = {
    "fitted": {},
    "paper": {
        "process.mean_path": "observed",
        "process.alpha": 1.0,
        "process.sigma": 1.5,
        "process.correlation": 0.0,
        "demand.model": "ramp",
    },
}

STUDY_SECTIONS = ("costs", "process", "simulation", "intensity", "demand", "plan", "policies", "dpa")
# These say where results go, and change none.
DELIVERY_SECTIONS = {"notify", "publish"}
SECRET_VARIABLES = {"notify.url": "ESOT_NOTIFY_URL", "notify.heartbeat_url": "ESOT_HEARTBEAT_URL"}


class Settings(Section):
    """All settings. Keys are written ``section.name``, such as ``costs.penalty_rate``."""

    costs: CostSettings = CostSettings()
    process: ProcessSettings = ProcessSettings()
    simulation: SimulationSettings = SimulationSettings()
    intensity: IntensitySettings = IntensitySettings()
    demand: DemandSettings = DemandSettings()
    plan: PlanSettings = PlanSettings()
    policies: PolicySettings = PolicySettings()
    dpa: DpaSettings = DpaSettings()
    advice: AdviceSettings = AdviceSettings()
    plan_file: PlanFileSettings = PlanFileSettings()
    nhc: NhcSettings = NhcSettings()
    nws: NwsSettings = NwsSettings()
    notify: NotifySettings = NotifySettings()
    publish: PublishSettings = PublishSettings()

    @classmethod
    def from_preset(cls, name: str) -> Self:
        """The settings of preset ``fitted`` (the defaults) or ``paper``."""
        if name not in PRESETS:
            raise InputError(f"Unknown preset {name!r}. Choose {' or '.join(PRESETS)}.")
        return cls().updated(PRESETS[name])

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """A copy with the given keys changed. Values may be text, as on the command line."""
        values = self.model_dump(exclude_unset=True)  # some defaults depend on what else is given
        known = self.flat()
        for key, value in changes.items():
            _put(values, key, value, known)
        try:
            return self.model_validate(values)
        except ValidationError as error:
            raise _refusal(error, changes) from None

    def updated_from_environment(self) -> Self:
        """A copy with the secrets that ``ESOT_NOTIFY_URL`` and ``ESOT_HEARTBEAT_URL`` give."""
        return self.updated({key: os.environ[name] for key, name in SECRET_VARIABLES.items() if os.environ.get(name)})

    def updated_from_toml(self, path: str | Path) -> Self:
        """A copy with the keys of a TOML file changed."""
        text = read_text(Path(path))
        try:
            return self.updated(_by_key(tomllib.loads(text)))
        except (tomllib.TOMLDecodeError, InputError) as error:
            raise InputError(f"{path}: {error}") from None

    def flat(self, sections: Iterable[str] | None = None) -> dict[str, Any]:
        """Values by key, fit for JSON, with secrets masked."""
        values = self.model_dump(mode="json")
        return _by_key({section: values[section] for section in sections or values})


def _by_key(sections: Mapping[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for section, table in sections.items():
        if isinstance(table, dict):
            flat |= {f"{section}.{name}": value for name, value in table.items()}
        else:
            flat[section] = table
    return flat


def _put(values: dict[str, Any], key: str, value: Any, known: Mapping[str, Any]) -> None:
    """A key with a third part, such as ``demand.county_effects.Horry``, sets one entry of a table."""
    section, _, rest = key.partition(".")
    name, _, entry = rest.partition(".")
    if key in known:
        values.setdefault(section, {})[name] = value
    elif entry and isinstance(known.get(f"{section}.{name}"), dict):
        values.setdefault(section, {}).setdefault(name, {})[entry] = value
    else:
        namesakes = [each for each in known if each.endswith(f".{key}")]
        hint = f" Did you mean {namesakes[0]!r}?" if namesakes else suggestion(key, known)
        raise InputError(f"Unknown setting {key!r}.{hint}")


def _refusal(error: ValidationError, changes: Mapping[str, Any]) -> InputError:
    first = error.errors()[0]
    key = ".".join(map(str, first["loc"][:2]))
    is_secret = key.endswith("url") and not key.startswith(("nhc.", "nws."))
    shown = "" if is_secret else f" = {changes.get(key, first['input'])!r}"
    cause = "three values are needed" if first["type"] in ("missing", "too_long") else first["msg"]
    return InputError(f"Setting {key}{shown}: {cause.removeprefix('Value error, ')}.")
