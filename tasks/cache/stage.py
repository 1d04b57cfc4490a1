"""Turns a function that fills a folder into a cached, retriable stage with a typed result."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from esot.files.digests import digest, file_digest
from esot.settings import DELIVERY_SECTIONS, Settings
from esot.tasks import progress
from esot.tasks.cache.code_digest import function_digest
from esot.tasks.cache.store import RESULT_FILE, Stage, run_cached
from esot.tasks.retry import run_retried

P = ParamSpec("P")
T = TypeVar("T")
S = TypeVar("S", bound=Stage)

_LONGEST_SPELT_OUT = 20  # a longer list is kept in a key as its digest


@dataclass(frozen=True)
class Returned(Stage, Generic[T]):
    """A stage whose function returned a value of type ``kind``."""

    kind: Any

    @property
    def value(self) -> T:
        return _adapter(self.kind).validate_json((self.folder / RESULT_FILE).read_bytes())


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def stage(label: str) -> Callable[[Callable[Concatenate[Path, P], T]], Callable[Concatenate[Path, P], Returned[T]]]:
    """Decorate ``function(folder, ...)``; callers pass the output folder in place of ``folder``.

    The key is the function's code and every argument. ``label`` is formatted with the arguments, for progress.
    """

    def decorate(function: Callable[Concatenate[Path, P], T]) -> Callable[Concatenate[Path, P], Returned[T]]:
        kind = inspect.signature(function).return_annotation
        return _staged(function, label, lambda done: Returned(**vars(done), kind=kind))

    return decorate


def file_stage(
    label: str, result: type[S]
) -> Callable[[Callable[Concatenate[Path, P], None]], Callable[Concatenate[Path, P], S]]:
    """As ``stage``, for a function that leaves files. ``result`` alone knows their names, and reads them."""

    def decorate(function: Callable[Concatenate[Path, P], None]) -> Callable[Concatenate[Path, P], S]:
        return _staged(function, label, lambda done: result(**vars(done)))

    return decorate


def _staged(function: Callable[..., Any], label: str, typed: Callable[[Stage], S]) -> Callable[..., S]:
    signature = inspect.signature(function)

    def call(out: Path, /, *args: Any, **kwargs: Any) -> S:
        arguments = signature.bind(out, *args, **kwargs).arguments
        del arguments["folder"]
        text = label.format(**arguments)

        def work() -> S:
            progress.listener.started(text)
            key = [function_digest(function.__module__, function.__name__), _keyed(arguments)]
            done = run_cached(out, function.__name__, key, lambda folder: function(folder, **arguments))
            progress.listener.finished(text, None if done.is_cached else done.seconds)
            return typed(done)

        return run_retried(function.__name__, work, after=list(_stages_in(arguments)))

    return call


def _stages_in(arguments: dict[str, Any]) -> Iterator[Stage]:
    for value in arguments.values():
        if isinstance(value, Stage):
            yield value
        elif isinstance(value, dict):
            yield from _stages_in(value)


def _keyed(value: Any) -> Any:
    """Files count by their contents and names, and earlier stages by their contents."""
    if isinstance(value, Stage):
        return value.digest
    if isinstance(value, Path):
        return [value.name, file_digest(value)]
    if isinstance(value, Settings):
        return value.model_dump(mode="json", exclude=DELIVERY_SECTIONS)
    if isinstance(value, dict):
        return [[name, _keyed(each)] for name, each in value.items()]
    if isinstance(value, list | tuple):
        keyed = [_keyed(each) for each in value]
        return keyed if len(keyed) < _LONGEST_SPELT_OUT else digest(keyed)
    return to_jsonable_python(value)
