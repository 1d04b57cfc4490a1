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


def copy_database(source, target):
    """Safe while a server has it open."""
    target.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(source)) as original, closing(sqlite3.connect(target)) as copy:
        original.backup(copy)
    return target


def as_a_release_left_it(home):
    """Releases kept their history in Prefect's usual database."""
    with closing(sqlite3.connect(home / "esot.db")) as database, database:
        database.execute("insert into flow (name, tags) values ('esot-of-last-season', '[]')")
    (home / "esot.db").rename(home / "prefect.db")
