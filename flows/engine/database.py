"""Chooses the database of a Prefect server that esot starts.

A server migrates its database as it starts, and an older Prefect can then no longer open it. So esot keeps a
database of its own, and never migrates another.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

OWN_FILE = "esot.db"
USUAL_FILE = "prefect.db"
# The last migration of the Prefect that pyproject.toml allows.
REVISION = "80b8c25269b8"


def database_settings(home: Path) -> dict[str, str]:
    """Environment variables for the server, which win over Prefect's profiles and files. ``home`` is Prefect's."""
    is_own = (home / OWN_FILE).exists() or not _holds_usable_history(home / USUAL_FILE)
    file = home.absolute() / (OWN_FILE if is_own else USUAL_FILE)
    return {
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{file}",
        "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": str(is_own),
        "PREFECT_SERVER_MEMO_STORE_PATH": str(home / "esot-memo.toml"),
    }


def _holds_usable_history(file: Path) -> bool:
    """Whether an earlier esot kept its runs or deployments there, and the file needs no migration."""
    if not file.is_file():
        return False
    try:
        with closing(sqlite3.connect(f"{file.absolute().as_uri()}?mode=ro", uri=True, timeout=30)) as database:
            revisions = database.execute("select version_num from alembic_version").fetchall()
            own_flow = database.execute("select 1 from flow where name like 'esot-%'").fetchone()
    except sqlite3.Error:
        return False
    return revisions == [(REVISION,)] and own_flow is not None
