"""All the sections together, their presets, and how a key is changed."""

import os
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import (
    ValidationError,
)

from esot.errors import InputError, suggestion
from esot.files.text import read_text
from esot.settings.advice import AdviceSettings
from esot.settings.delivery import NotifySettings, PublishSettings
from esot.settings.inputs import NhcSettings, NwsSettings, PlanFileSettings, RecordSettings
from esot.settings.section import (
    Section,
)
from esot.settings.study import (
    CostSettings,
    DemandSettings,
    DpaSettings,
    IntensitySettings,
    PlanSettings,
    PolicySettings,
    ProcessSettings,
    SimulationSettings,
)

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
# These say where results go and where status lists come from. No cached result depends on them.
DELIVERY_SECTIONS = {"notify", "publish", "record"}
SECRET_VARIABLES = {
    "notify.url": "ESOT_NOTIFY_URL",
    "notify.heartbeat_url": "ESOT_HEARTBEAT_URL",
    "record.source": "ESOT_RECORD_SOURCE",
}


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
    record: RecordSettings = RecordSettings()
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
        """A copy with the secrets that the environment gives, in ``SECRET_VARIABLES``."""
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
    is_secret = key in SECRET_VARIABLES or (key.endswith("url") and not key.startswith(("nhc.", "nws.")))
    shown = "" if is_secret else f" = {changes.get(key, first['input'])!r}"
    cause = "three values are needed" if first["type"] in ("missing", "too_long") else first["msg"]
    return InputError(f"Setting {key}{shown}: {cause.removeprefix('Value error, ')}.")
