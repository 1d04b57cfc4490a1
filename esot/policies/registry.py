"""Policies by name. A new policy is one file and one line here."""

from importlib import import_module

from esot.errors import InputError
from esot.policies.problem import Policy, StoppingProblem
from esot.settings import Settings

# Named rather than imported, so that torch loads only when dpa is used.
POLICIES = {
    "dpa": ("esot.policies.dpa", "DpaPolicy"),
    "saa": ("esot.policies.saa", "SaaPolicy"),
    "regression": ("esot.policies.regression", "RegressionPolicy"),
    "static": ("esot.policies.static", "StaticPolicy"),
}


def policy_module(name: str) -> str:
    if name not in POLICIES:
        raise InputError(f"Unknown policy {name!r}. Choose from {', '.join(POLICIES)}.")
    return POLICIES[name][0]


def policy_class(name: str) -> type[Policy]:
    return getattr(import_module(policy_module(name)), POLICIES[name][1])


def train_policy(name: str, problem: StoppingProblem, settings: Settings | None = None) -> Policy:
    """Train ``dpa``, ``saa``, ``regression`` or ``static`` on any stopping problem."""
    return policy_class(name).train(problem, settings or Settings())
