"""Real processes, for tests that kill, isolate or install."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
ESOT = [sys.executable, "-P", "-m", "esot.cli"]
QUICK = ["--set", "simulation.paths=400", "--set", "policies.names=regression,saa"]


def run(*command, code=0, timeout=600, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=timeout, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def start(*command, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen(list(map(str, command)), text=True, **options)


def wait_for(condition, seconds=240, pause=0.05):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return found


def without_server(home):
    """An environment in which esot must start a Prefect server of its own."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return kept | {"PREFECT_HOME": str(home)}


def in_namespace(flag, setup):
    """A command prefix that runs the rest in a new namespace, after a shell line. Skips where none can be made."""
    as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
    prefix = ["unshare", *as_root, flag, "sh", "-c", f'{setup} && exec "$@"', "sh"]
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"], capture_output=True).returncode:
        pytest.skip(f"`unshare {flag}` with `{setup.split()[0]}` does not work here")
    return prefix


def loopback_only():
    """Ray probes an outside address to learn its own, so it runs where there is none."""
    return in_namespace("--net", "ip link set lo up")
