"""Databases for Prefect's home."""

import sqlite3
from contextlib import closing


def write_stand_in(file, revision, flow):
    """As much of a Prefect database as says whose it is, and how new."""
    file.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("create table alembic_version as select ? as version_num", [revision])
        database.execute("create table flow as select ? as name", [flow])
    return file
