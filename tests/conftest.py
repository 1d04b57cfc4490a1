"""Every test has its own Prefect home, a seeded Hypothesis, and no route past loopback."""

import gc
import ipaddress
import json
import os
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest
import requests
from hypothesis import HealthCheck, settings

from tests.support.nhc_server import Inbox, NhcServer, NwsServer
from tests.support.prefect_homes import copy_database
from tests.support.processes import ROOT

for name in [
    name for name in os.environ if name.startswith(("PREFECT_", "AWS_", "ESOT_")) and name != "ESOT_TEST_DATA"
]:
    del os.environ[name]
PREFECT_HOME = tempfile.mkdtemp(prefix="esot-test-prefect-")
os.environ.update(
    PREFECT_HOME=PREFECT_HOME,
    PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL",
    AWS_EC2_METADATA_DISABLED="true",
    AWS_ENDPOINT_URL="http://127.0.0.1:9",  # Arrow's S3 client heeds neither the proxies nor the hook below
    OMP_NUM_THREADS="1",
    OPENBLAS_NUM_THREADS="1",
)
# In a child process, a request for any other host goes to a closed loopback port.
for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
    os.environ[name] = os.environ[name.upper()] = "127.0.0.1,localhost" if name == "no_proxy" else "http://127.0.0.1:9"

gc.set_threshold(100_000)  # as in the command line, to load Prefect and torch sooner

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def _only_loopback(event, arguments):
    if event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
        if host != "localhost" and not ipaddress.ip_address(host).is_loopback:
            raise RuntimeError(f"A test tried to reach {host}")


sys.addaudithook(_only_loopback)


def pytest_unconfigure():
    shutil.rmtree(PREFECT_HOME, ignore_errors=True)


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("ESOT_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("NHC's real files are not here; set ESOT_TEST_DATA to their folder")
    return folder.absolute()


@pytest.fixture(scope="session")
def prefect_url():
    from esot.flows.engine.runtime import prefect_api

    with prefect_api() as url:
        copy_database(Path(PREFECT_HOME, "esot.db"), Path(PREFECT_HOME, "empty.db"))
        yield url


@pytest.fixture
def used_home(prefect_url, tmp_path):
    """A Prefect home in which esot has already made its database, which takes seconds."""
    return copy_database(Path(PREFECT_HOME, "empty.db"), tmp_path / "home" / "esot.db").parent


@pytest.fixture
def pool(prefect_url):
    requests.post(f"{prefect_url}/work_pools/", json={"name": "storms", "type": "process"}).raise_for_status()
    yield "storms"
    for deployment in requests.post(f"{prefect_url}/deployments/filter").json():
        requests.delete(f"{prefect_url}/deployments/{deployment['id']}")
    requests.delete(f"{prefect_url}/work_pools/storms")


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def computed(self):
        """The stages that the progress lines show as run, and not as cached."""
        return [line.split(" s  ")[1] for line in self.err.splitlines() if " s  " in line]


@pytest.fixture
def out(tmp_path):
    return tmp_path / "esot-output"


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs ``esot`` in this process, in a temporary folder, and checks its exit code."""
    from esot.cli.app import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        monkeypatch.setattr(sys, "argv", ["esot", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main()
        result = Result(ended.value.code or 0, *capsys.readouterr())
        assert result.code == code, result.out + result.err
        return result

    return run


@pytest.fixture
def esot(prefect_url, cli):
    """``cli``, with a Prefect server."""
    return cli


@pytest.fixture
def lean(monkeypatch):
    """For tests of what commands compute: charts are built but not drawn, and Prefect records flows but not tasks.

    Those two are most of a small command's time. Each command also has a test that does without this.
    """

    import esot.flows.engine.artifacts  # noqa: F401  (it must bind the real is_in_flow)

    def print_blank(canvas, file, **_):
        file.write('<svg viewBox="0 0 1 1"></svg>')

    monkeypatch.setattr("matplotlib.backends.backend_svg.FigureCanvasSVG.print_svg", print_blank)
    monkeypatch.setattr("esot.tasks.retry.is_in_flow", lambda: False)


@pytest.fixture
def nhc():
    with NhcServer() as server:
        yield server


@pytest.fixture
def nws():
    with NwsServer() as server:
        yield server


@pytest.fixture
def connect(nhc, tmp_path):
    from esot import Settings
    from esot.downloads.client import Client

    def client(**changes):
        settings = Settings().updated(nhc.settings | {f"nhc.{key}": value for key, value in changes.items()})
        return Client(tmp_path / "raw", settings.nhc)

    return client


@pytest.fixture
def inbox():
    with Inbox() as server:
        yield server


@pytest.fixture
def s3(monkeypatch):
    from tests.support.s3_server import KEYS, S3Server

    for name, value in KEYS.items():
        monkeypatch.setenv(name, value)
    with S3Server() as server:
        yield server


def pytest_collection_modifyitems(items):
    for item in items:
        if "prefect_url" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
