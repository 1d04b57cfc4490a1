"""The package outside its checkout: from a wheel, and from a git URL."""

import os
import shutil
import sys
import tomllib
from pathlib import Path

import pytest
import requests

from tests.support.processes import QUICK, ROOT, run

PIP = [sys.executable, "-m", "pip", "--quiet"]
NO_DOWNLOADS = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture
def source(tmp_path):
    skipped = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "esot-output")
    return shutil.copytree(ROOT, tmp_path / "source", symlinks=True, ignore=skipped)


def installed(target, site):
    """The package's files, once pip has installed ``target``. Its dependencies are this environment's."""
    run(*PIP, "install", *NO_DOWNLOADS, "--no-compile", "--target", site, target)
    assert {path.name for path in site.iterdir()} == {"bin", "esot", "esot-0.1.0.dist-info"}
    files = [site / "bin" / "esot", *(site / "esot").rglob("*")]
    return {file.relative_to(site): file.read_bytes() for file in files if file.is_file()}


def test_a_wheel_and_a_git_url_install_the_same_working_package(prefect_url, pool, source, tmp_path):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        run(*git, *step)
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source)  # by way of the sdist
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    assert installed(next(tmp_path.glob("*.whl")), site) == installed(f"git+{source.as_uri()}", tmp_path / "from-git")
    shutil.rmtree(source)

    elsewhere.mkdir()
    options = {"cwd": elsewhere, "env": os.environ | {"PYTHONPATH": str(site)}}

    def esot(*arguments):
        return run(site / "bin" / "esot", *arguments, **options).stdout

    assert run(sys.executable, "-c", "import esot.cli as c; print(c.__file__)", **options).stdout.startswith(str(site))
    assert "Class 1: " in esot("run", *QUICK)
    assert "places now" in esot("advise", "dorian", "--at", "2019-09-03T16:00")
    esot("deploy")
    entrypoints = {each["entrypoint"] for each in requests.post(f"{prefect_url}/deployments/filter").json()}
    assert "esot.flows.scheduled.season_watch" in entrypoints


def test_every_package_is_listed_for_installing():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    walked = os.walk(ROOT / "esot", followlinks=True)
    folders = [Path(folder) for folder, _, files in walked if any(file.endswith(".py") for file in files)]
    assert sorted(listed) == sorted(".".join(folder.relative_to(ROOT).parts) for folder in folders)


def test_the_cpu_route_installs_torch_before_anything_can_ask_for_it(tmp_path):
    def installs(*flags):
        steps = run("make", "--dry-run", "-C", ROOT, "run", f"VENV={tmp_path / 'venv'}", *flags).stdout
        return [line for line in steps.splitlines() if "pip install" in line]

    torch, package = installs("TORCH=cpu")
    assert torch.endswith("whl/cpu --no-deps torch") and installs() == [package]
