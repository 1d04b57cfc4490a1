"""Which database a local Prefect server gets, and which configured servers will do."""

import json
import sqlite3
from contextlib import closing

import prefect
import pytest
from prefect.settings import PREFECT_API_URL, temporary_settings

from esot.flows.engine.database import REVISION, database_settings
from tests.support.nhc_server import NhcServer, Reply
from tests.support.prefect_homes import write_stand_in


@pytest.mark.parametrize(
    ("revision", "flow", "file", "migrates"),
    [
        (REVISION, "esot-watch", "prefect.db", "False"),
        (REVISION, "payroll", "esot.db", "True"),
        ("older", "esot-watch", "esot.db", "True"),
    ],
)
def test_prefects_usual_database_is_used_only_for_our_history_and_as_it_is(tmp_path, revision, flow, file, migrates):
    before = write_stand_in(tmp_path / "prefect.db", revision, flow).read_bytes()
    settings = database_settings(tmp_path)
    assert settings["PREFECT_SERVER_DATABASE_CONNECTION_URL"] == f"sqlite+aiosqlite:///{tmp_path / file}"
    assert settings["PREFECT_SERVER_DATABASE_MIGRATE_ON_START"] == migrates
    assert (tmp_path / "prefect.db").read_bytes() == before


def test_our_own_database_is_kept_to_and_prefects_is_never_made(tmp_path):
    def file():
        return database_settings(tmp_path)["PREFECT_SERVER_DATABASE_CONNECTION_URL"].rpartition("/")[2]

    assert file() == "esot.db" and list(tmp_path.iterdir()) == []
    (tmp_path / "prefect.db").write_text("not a database")
    assert file() == "esot.db"
    (tmp_path / "prefect.db").unlink()
    write_stand_in(tmp_path / "prefect.db", REVISION, "esot-watch")
    (tmp_path / "esot.db").touch()
    assert file() == "esot.db"


def test_the_revision_is_the_installed_prefects(prefect_url):
    with closing(sqlite3.connect(prefect.settings.get_current_settings().home / "esot.db")) as database:
        assert database.execute("select version_num from alembic_version").fetchall() == [(REVISION,)]


@pytest.fixture
def server():
    """It answers for its health and its version, and nothing else."""
    with NhcServer() as stand_in:
        stand_in.files |= {"api/health": "true", "api/admin/version": json.dumps("3.6.29")}
        with temporary_settings({PREFECT_API_URL: f"{stand_in.url}api"}):
            yield stand_in


@pytest.mark.parametrize("command", ["deploy", "serve", "check"])
def test_an_older_server_is_refused_with_the_version_that_is_needed(cli, server, command):
    result = cli(command, *server.flags, code=1)
    said = " ".join((result.out + result.err).split())
    assert f"is version 3.6.29, and esot needs {prefect.__version__} or later" in said
    assert {path for path, *_ in server.requests if path.startswith("api/")} == {"api/health", "api/admin/version"}


@pytest.mark.parametrize(
    ("reply", "status"), [(Reply(json.dumps("3.10.0")), "ok"), (Reply(status=401), "failed"), (Reply("<p>"), "failed")]
)
def test_check_compares_versions_as_numbers_and_needs_one(cli, server, reply, status):
    server.files["api/admin/version"] = [reply]
    checks = cli("check", *server.flags, "--json", code=1).json["checks"]
    assert [each["status"] for each in checks if each["name"] == "Prefect server"] == [status]
