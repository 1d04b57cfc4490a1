"""The public interface as a set of lines, so that a release's lines can be looked for in any later one."""

import dataclasses
import inspect
from pathlib import Path

import typer

import esot
from esot.cli.app import app
from esot.data_contracts import CONTRACTS
from tests.support import products as made
from tests.support.processes import QUICK

RELEASED = Path(__file__).parent / "interface.txt"
FEW = ["--set", "advice.paths=200"]

# Under these keys are names from the data, such as seasons and storms, and not more keys.
_DATA_KEYED = ("by_season", "worst_storms", "unscored", "values", "county_warnings")


def released_lines(prefix=""):
    return {line for line in RELEASED.read_text().splitlines() if line.startswith(prefix)}


def declared_lines():
    return {*_commands(), *_settings(), *_python_names(), *_columns(), *_deployments()}


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for position, argument in enumerate(arguments):
            yield f"command {name} argument {position}" + (" repeatable" if argument.nargs == -1 else "")
        for parameter in command.params:
            is_option = parameter.param_type_name == "option"
            labels = parameter.opts if is_option else [f"argument {arguments.index(parameter)}"]
            for label in labels:
                if is_option:
                    yield f"command {name} {label} " + ("flag" if parameter.is_flag else "value")
                if is_option and parameter.multiple:
                    yield f"command {name} {label} repeatable"
                if not parameter.required:
                    yield f"command {name} {label} optional"


def _settings():
    return (f"setting {key}" for key in esot.Settings().flat())


def _python_names():
    for name in esot.__all__:
        value = getattr(esot, name)
        yield f"python {name}"
        if not inspect.isclass(value):
            yield from _arguments(name, value)
        elif issubclass(value, Exception):
            yield from (f"python {name} is {base.__name__}" for base in value.__mro__)
        else:
            yield from _members(name, value)

    # Not in __all__, but briefings and plans hand them out.
    from esot.advice.results import ClassAdvice, RegionAdvice, ShelterOrder, TrackPoint
    from esot.plan.model import Shelter

    for record in (ClassAdvice, RegionAdvice, ShelterOrder, TrackPoint, Shelter):
        yield from _members(record.__name__, record)


def _members(name, kind):
    if dataclasses.is_dataclass(kind):
        yield from _arguments(name, kind)
        yield from (f"python {name}.{field.name}" for field in dataclasses.fields(kind))
    own_classes = [base for base in kind.__mro__ if base.__module__.startswith("esot.")]
    for member in {member for base in own_classes for member in vars(base) if not member.startswith(("_", "model_"))}:
        yield f"python {name}.{member}"
        value = getattr(kind, member)
        if inspect.isfunction(value) or inspect.ismethod(value):
            yield from _arguments(f"{name}.{member}", value)


def _arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = [each.name for each in parameters if each.default is each.empty]
    yield f"python {name} requires ({', '.join(required)})"
    for position, parameter in enumerate(parameters):
        yield f"python {name}({parameter.name}=)"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"python {name}({parameter.name}) at {position}"


def _columns():
    for name, contract in CONTRACTS.items():
        yield f"dataset {name} partitioned by {contract.partition.name}"
        yield from (f"dataset {name} {column.name} {column.type}" for column in contract.columns)


def _deployments():
    from esot.deployments.season import deployments
    from esot.flows.job import Job

    yield from (f"deployment job.{field}" for field in Job.model_fields)
    for deployment in deployments(Job(out=Path("/srv/esot")), None):
        schema = deployment._parameter_openapi_schema
        yield f"deployment {deployment.full_name} at {deployment.entrypoint} requires {schema.required}"
        yield from (f"deployment {deployment.full_name} {parameter}" for parameter in schema.properties)


def json_lines(command, printed):
    return {f"json {command} {path}" for path in _key_paths(printed, "")}


def _key_paths(value, path):
    if isinstance(value, list):
        for each in value:
            yield from _key_paths(each, f"{path}[]")
    elif isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            if key not in _DATA_KEYED:
                yield from _key_paths(each, f"{path}.{key}")


def assert_released_keys(command, printed):
    released = released_lines(f"json {command} ")
    assert released and sorted(released - json_lines(command, printed)) == []


def json_commands(folder, nhc):
    """Quick runs, on made-up inputs written to the folder, of the commands that print JSON."""
    for storm in ("AL302024", "AL312024"):
        made.write_storm(folder / "wsp", 9, storm)
    made.write_seasons(folder / "seasons")
    (folder / "tracks.txt").write_text(made.landfall_track() + made.landfall_track("AL312024", north=20))
    made.write_five_day(folder / "wsp", "9", made.issued_at(9), [("HWR", made.CHARLESTON_COAST)])
    (folder / "plan.csv").write_text("Name,County,Capacity\nOak School,Charleston,500\n")
    nhc.release(made.STORM, "Quill", 9, made.issued_at(9), made.approaching_storm()[9])
    storm = [made.STORM, "--wsp", "wsp"]
    return {
        "plan": ["plan.csv"],
        "ingest": ["--wsp", "wsp"],
        "advise": [*storm, "--at", made.issued_at(9), "--plan", "plan.csv", *FEW],
        "replay": [*storm, *FEW],
        "watch": ["--at", made.issued_at(9), *nhc.flags, *FEW],
        "backtest": ["--wsp", "wsp", "--best-track", "tracks.txt", *FEW],
        "refit": ["--wsp", "seasons"],
        "run": [*storm, *QUICK],
        "sweep": [*storm, *QUICK, "--vary", "simulation.paths=400"],
        "backfill": [*storm, *QUICK],
        "check": ["--offline"],
        "prune": ["--dry-run", "--days", 0],
    }
