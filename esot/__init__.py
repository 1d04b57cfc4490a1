"""When to open hurricane shelters.

The names in ``__all__`` are the public Python API. They load on first use, so that
``import esot`` and ``esot --help`` do not wait for pandas or torch.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from esot.advice.briefing import advise, replay
    from esot.advice.results import Briefing
    from esot.errors import EsotError, InputError
    from esot.nhc.forecasts import StormForecasts
    from esot.plan.model import Region, ShelterPlan
    from esot.plan.read.reader import load_plan
    from esot.policies.problem import Policy, StoppingProblem
    from esot.policies.registry import train_policy
    from esot.process.fit import fit_process
    from esot.process.model import StormProcess
    from esot.process.series import IntensitySeries
    from esot.settings import Settings
    from esot.sources.load import load_forecasts
    from esot.study.run import Study, run_study
    from esot.study.saved import StudyPolicy, load_policy

__version__ = "0.1.0"

__all__ = [
    "Briefing",
    "EsotError",
    "InputError",
    "IntensitySeries",
    "Policy",
    "Region",
    "Settings",
    "ShelterPlan",
    "StoppingProblem",
    "StormForecasts",
    "StormProcess",
    "Study",
    "StudyPolicy",
    "advise",
    "fit_process",
    "load_forecasts",
    "load_plan",
    "load_policy",
    "replay",
    "run_study",
    "train_policy",
]

_MODULES = {
    "advice.briefing": ("advise", "replay"),
    "advice.results": ("Briefing",),
    "sources.load": ("load_forecasts",),
    "errors": ("EsotError", "InputError"),
    "nhc.forecasts": ("StormForecasts",),
    "plan.model": ("Region", "ShelterPlan"),
    "plan.read.reader": ("load_plan",),
    "policies.problem": ("Policy", "StoppingProblem"),
    "policies.registry": ("train_policy",),
    "process.fit": ("fit_process",),
    "process.model": ("StormProcess",),
    "process.series": ("IntensitySeries",),
    "settings": ("Settings",),
    "study.run": ("Study", "run_study"),
    "study.saved": ("StudyPolicy", "load_policy"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"esot.{module}"), name)
    raise AttributeError(f"module 'esot' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
