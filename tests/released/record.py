"""Records what a release promises. It is no part of the suite: run it by name, in a checkout of that release.

    pytest tests/released/record.py

It adds the release's lines to ``interface.txt``, and writes ``format-1/`` unless that exists.
"""

import json
import shutil
from pathlib import Path

import requests

from esot import Settings, load_policy
from tests.released.interface import FEW, RELEASED, declared_lines, json_commands, json_lines
from tests.support import products as made
from tests.support.processes import ESOT, QUICK, loopback_only, run, without_server

FOLDER = Path(__file__).parent / "format-1"
PLAN = "Region,County,Demand,Class 1,Class 2\nCoast,Charleston,9000,1500,4000\nInland,Richland,2000,400,900\n"


def test_record_the_interface(esot, nhc, pool, data, tmp_path):
    lines = declared_lines()
    commands = json_commands(tmp_path, nhc)
    commands["deploy"] = []
    commands["reproduce"] = ["--data", data / "paper", "--set", "simulation.paths=100", "--set", "dpa.steps=1"]
    for command, arguments in commands.items():
        lines |= json_lines(command, esot(command, *arguments, "--json").json)
    tuned = run(*loopback_only(), *ESOT, "tune", "--trials", 1, *QUICK, "--json", env=without_server(tmp_path / "home"))
    lines |= json_lines("tune", json.loads(tuned.stdout))
    earlier = RELEASED.read_text().splitlines() if RELEASED.exists() else []
    RELEASED.write_text("".join(f"{line}\n" for line in sorted({*earlier, *lines})))


def test_record_an_output_folder(esot, nhc, inbox, pool, prefect_url, tmp_path, out):
    if FOLDER.exists():
        return
    (tmp_path / "plan.csv").write_text(PLAN)
    for storm in ("AL302024", "AL312024"):
        made.write_storm(tmp_path / "wsp", storm=storm)
    (tmp_path / "tracks.txt").write_text(made.landfall_track() + made.landfall_track("AL312024", north=20))
    plan = ["--plan", "plan.csv"]
    small = ["--set", "simulation.paths=60", "--set", "dpa.extra_width=2", "--set", "process.sigma=8"]

    esot("run", made.STORM, "--wsp", "wsp", *plan, "--region", "coast", *small)
    esot("refit", "--wsp", made.write_seasons(tmp_path / "seasons"))
    esot("backtest", "--wsp", "wsp", "--best-track", "tracks.txt", *plan, *FEW)
    esot("replay", "AL312024", "--wsp", "wsp", *plan, *FEW)
    esot("record", made.STORM, "coast=1", "--at", made.issued_at(8), *plan)
    inbox.is_down = True  # so that the watch keeps a message in its outbox
    nhc.release(made.STORM, "Quill", 11, made.issued_at(11), made.approaching_storm()[11])
    watch = ["watch", "--at", made.issued_at(11), *nhc.flags, *plan, *FEW, "--set", f"notify.url={inbox.url}"]
    esot(*watch, code=1)
    esot("deploy", *FEW, "--out", "/srv/esot")

    shutil.copytree(out, FOLDER / "esot-output", ignore=shutil.ignore_patterns(".esot", "reports", "raw"))
    (FOLDER / "esot-output").rename(FOLDER / "out")
    (FOLDER / "plan.csv").write_text(PLAN)
    deployed = requests.post(f"{prefect_url}/deployments/filter").json()
    stored = {
        "deployments": {each["entrypoint"]: each["parameters"] for each in deployed},
        "settings": Settings().flat(),
        "decisions": {file.stem: decisions(load_policy(file)) for file in sorted(out.glob("policies/*/*"))},
    }
    (FOLDER / "stored.json").write_text(json.dumps(stored, sort_keys=True) + "\n")


def decisions(policy):
    return [[policy.decide([knots], period) for knots in range(0, 100, 10)] for period in range(3)]
