"""Policies by name. A new policy is one file and one line here."""

from dataclasses import dataclass
from importlib import import_module

from esot.errors import InputError
from esot.policies.problem import Policy, StoppingProblem
from esot.settings import Settings


@dataclass(frozen=True)
class Registration:
    """Where a policy's class is, and the sections of the settings that its training reads."""

    module: str
    class_name: str
    sections: tuple[str, ...] = ("simulation",)


# Named rather than imported, so that torch loads only when dpa is used.
POLICIES = {
    "dpa": Registration("esot.policies.dpa", "DpaPolicy", sections=("simulation", "dpa")),
    "saa": Registration("esot.policies.saa", "SaaPolicy"),
    "regression": Registration("esot.policies.regression", "RegressionPolicy"),
    "static": Registration("esot.policies.static", "StaticPolicy"),
}


def _registration(name: str) -> Registration:
    if name not in POLICIES:
        raise InputError(f"Unknown policy {name!r}. Choose from {', '.join(POLICIES)}.")
    return POLICIES[name]


def policy_module(name: str) -> str:
    return _registration(name).module


def policy_sections(name: str) -> tuple[str, ...]:
    """The sections of the settings that the policy reads. A change to any other needs no new training."""
    return _registration(name).sections


def policy_class(name: str) -> type[Policy]:
    registration = _registration(name)
    module = import_module(registration.module)
    return getattr(module, registration.class_name)


def train_policy(name: str, problem: StoppingProblem, settings: Settings | None = None) -> Policy:
    """Train ``dpa``, ``saa``, ``regression`` or ``static`` on any stopping problem."""
    return policy_class(name).train(problem, settings or Settings())
