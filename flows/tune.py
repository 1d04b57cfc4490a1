"""A search over DPA's settings with Ray Tune."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import flow

from esot.errors import EsotError
from esot.files.atomic import write_whole
from esot.flows.engine.cluster import ray_options, require_ray
from esot.flows.job import Job, StudyRequest
from esot.flows.sources import read_plan
from esot.flows.study import fitted_process, study_source
from esot.settings import Settings
from esot.study.model import StudyModel
from esot.study.tuning import validation_trial
from esot.tasks import progress

_SEARCHED = ("depth", "extra_width", "learning_rate", "steps")


@dataclass(frozen=True)
class Tuning:
    """``trials`` are in order of their gap to the bound, the best first."""

    trials: list[dict[str, Any]]
    settings_file: Path


def _trial(config: dict[str, Any], model: StudyModel, settings: Settings) -> dict[str, float]:
    return validation_trial(model, settings.updated({f"dpa.{name}": value for name, value in config.items()}))


@flow(name="esot-tune")
def tune_flow(
    job: Job, request: StudyRequest, trials: int = 16, cluster: str = "local", workers: int | None = None
) -> Tuning:
    """The first trial has the present settings, so the result is never worse than they are on validation."""
    require_ray()
    region = read_plan(job).region(request.region)
    region.require_people()
    source, _ = study_source(job, request)
    _, process = fitted_process(job, request, region, source)
    model = StudyModel.from_settings(region, process.load(), job.settings)
    progress.listener.started(f"search {trials} settings of dpa")
    results = _search(job, model, trials, ray_options(cluster, workers))
    results.sort(key=lambda trial: trial["gap"])
    if not results:
        raise EsotError(f"Every trial failed. Ray's logs are in {job.out / '.esot' / 'tune'}.")
    target = job.out / "tuned.toml"
    lines = ["[dpa]", *(f"{name} = {results[0][name]}" for name in _SEARCHED)]
    write_whole(target, "\n".join(lines) + "\n")
    return Tuning(results, target)


def _search(job: Job, model: StudyModel, trials: int, options: dict[str, Any]) -> list[dict[str, Any]]:
    os.environ.setdefault("TUNE_DISABLE_AUTO_CALLBACK_LOGGERS", "1")
    os.environ.setdefault("RAY_AIR_NEW_OUTPUT", "0")
    import ray
    from ray import tune
    from ray.tune.search.basic_variant import BasicVariantGenerator

    space = {
        "depth": tune.choice([1, 2, 3]),
        "extra_width": tune.choice([10, 20, 40, 80]),
        "learning_rate": tune.qloguniform(1e-3, 5e-2, 1e-4),
        "steps": tune.choice([30, 60, 120, 240]),
    }
    present = {name: getattr(job.settings.dpa, name) for name in _SEARCHED}
    search = BasicVariantGenerator(points_to_evaluate=[present], random_state=job.settings.simulation.seed % 2**32)
    with ray.init(**options):
        results = tune.Tuner(
            tune.with_parameters(_trial, model=model, settings=job.only("simulation", "dpa")),
            param_space=space,
            tune_config=tune.TuneConfig(search_alg=search, num_samples=trials, reuse_actors=True),
            run_config=tune.RunConfig(storage_path=str(job.out / ".esot" / "tune"), verbose=0),
        ).fit()
    figures = ("gap", "mean_cost", "train_seconds")
    return [
        {name: round(result.config[name], 6) for name in _SEARCHED} | {name: result.metrics[name] for name in figures}
        for result in results
        if not result.error
    ]
