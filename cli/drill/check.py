"""One line of the drill."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, ParamSpec, Self

from esot.errors import EsotError, InputError

P = ParamSpec("P")

OFFLINE = "Not tried, because of --offline."


@dataclass(frozen=True)
class Check:
    name: str
    status: Literal["ok", "failed", "skipped"]
    detail: str
    is_bad_input: bool = False

    @classmethod
    def of_error(cls, name: str, error: Exception) -> Self:
        return cls(name, "failed", str(error), is_bad_input=isinstance(error, InputError))


def tried(name: str, trial: Callable[P, str], *args: P.args, **kwargs: P.kwargs) -> Check:
    """``trial`` returns what it found."""
    try:
        return Check(name, "ok", trial(*args, **kwargs))
    except (EsotError, OSError) as error:
        return Check.of_error(name, error)
