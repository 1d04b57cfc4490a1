"""Records what a release promises. It is no part of the suite: run it by name, in a checkout of that release.

    pytest tests/released/record.py

It adds the release's lines to ``interface.txt``, and writes ``FOLDER`` unless that exists. Number it for the release.
"""

import json
import shutil
from pathlib import Path

import requests

from esot import Settings, advise, load_forecasts, load_plan, load_policy
from tests.released.interface import FEW, RELEASED, declared_lines, json_commands, json_lines
from tests.support import products as made
from tests.support.processes import ESOT, QUICK, loopback_only, run, without_server

FOLDER = Path(__file__).parent / "format-2"
WITH_PLAN = ["--plan", "plan.csv"]
PLAN = """\
Region,County,Name,Class,Capacity
Coast,Charleston,Oak School,1,400
Coast,Charleston,Elm School,1,1100
Coast,Charleston,Harbor Arena,2,4000
Inland,Richland,Pine School,1,400
Inland,Richland,Ash Hall,2,900
"""
COUNTS = """\
storm,county,time,people
AL302024,Charleston,2024-09-30T09:00Z,900
AL302024,Charleston,2024-10-01T09:00Z,0
AL312024,Charleston,2024-09-30T09:00Z,1500
AL312024,Charleston,2024-10-01T09:00Z,0
"""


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
    _study_and_fit(esot, tmp_path)
    _record_and_watch(esot, nhc, inbox)
    esot("deploy", *FEW, "--out", "/srv/esot", "--set", f"notify.url={inbox.url}")

    shutil.copytree(out, FOLDER / "out", ignore=shutil.ignore_patterns(".esot", "reports", "raw"))
    (FOLDER / "plan.csv").write_text(PLAN)
    deployed = requests.post(f"{prefect_url}/deployments/filter").json()
    stored = {
        "deployments": {each["entrypoint"]: each["parameters"] for each in deployed},
        "settings": Settings().flat(),
        "decisions": {file.stem: decisions(load_policy(file)) for file in sorted(out.glob("policies/*/*"))},
        "recipient": inbox.url,
        "people_expected": people_expected(out / "turnout.json", tmp_path),
    }
    (FOLDER / "stored.json").write_text(json.dumps(stored, sort_keys=True) + "\n")


def _study_and_fit(esot, folder):
    for storm in ("AL302024", "AL312024"):
        made.write_storm(folder / "wsp", storm=storm)
    (folder / "tracks.txt").write_text(made.landfall_track() + made.landfall_track("AL312024", north=20))
    (folder / "counts.csv").write_text(COUNTS)
    (folder / "orders.csv").write_text("storm,county,effective_at\nAL302024,Charleston,2024-09-29T12:00Z\n")
    files = ["--wsp", "wsp", *WITH_PLAN]
    small = ["--set", "simulation.paths=60", "--set", "dpa.extra_width=2", "--set", "process.sigma=8"]

    esot("run", made.STORM, *files, "--region", "coast", *small)
    esot("refit", "--wsp", made.write_seasons(folder / "seasons"))
    esot("refit", "--counts", "counts.csv", *files)
    esot("backtest", "--best-track", "tracks.txt", *files, *FEW)
    esot("backtest", "--score", "turnout", "--counts", "counts.csv", "--orders", "orders.csv", *files, *FEW)
    esot("replay", "AL312024", *files, *FEW)


def _record_and_watch(esot, nhc, inbox):
    esot("record", made.STORM, "--shelter", "Oak School", "--at", made.issued_at(8), *WITH_PLAN)
    esot("record", made.STORM, "coast", "--people", 120, "--at", made.issued_at(10), *WITH_PLAN)
    esot("record", made.STORM, "inland=1", "--at", made.issued_at(10), *WITH_PLAN)
    inbox.is_down = True  # so that the watch still owes its alert
    release_warned_advisory(nhc)
    esot("watch", "--at", made.issued_at(11), *nhc.flags, *WITH_PLAN, *FEW, "--set", f"notify.url={inbox.url}", code=1)


def release_warned_advisory(nhc):
    issued = made.issued_at(11)
    nhc.release(made.STORM, "Quill", 11, issued, made.approaching_storm()[11])
    nhc.release_package(made.STORM, "11", issued, [("HWR", made.CHARLESTON_COAST)])
    nhc.release_surge(made.STORM, "11", issued, warnings=[made.CHARLESTON_HARBOUR])


def people_expected(turnout_file, folder):
    """What a saved fit means: the people that it expects at each advisory, with a plan's own demand."""
    (folder / "demand.csv").write_text("County,Demand,Capacity\nCharleston,9000,9000\n")
    plan = load_plan(folder / "demand.csv")
    storm = load_forecasts(made.STORM, [made.write_storm(folder / "fitted-on")])
    settings = Settings().updated({"advice.turnout_file": str(turnout_file), "advice.paths": 200})
    briefings = [advise(storm, plan, made.issued_at(number), settings=settings) for number in (3, 7, 11)]
    return [briefing.regions[0].demand_median for briefing in briefings]


def decisions(policy):
    return [[policy.decide([knots], period) for knots in range(0, 100, 10)] for period in range(3)]
