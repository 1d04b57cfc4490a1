"""``esot`` in a real process, forked from one that has loaded its libraries, which take seconds each time.

Nothing of esot itself is loaded beforehand, so a test may run an edited copy.
"""

import multiprocessing
import os
import sys

_LIBRARIES = [
    "geopandas",
    "matplotlib.backends.backend_svg",
    "matplotlib.figure",
    "pandera.pandas",
    "prefect.artifacts",
    "prefect.flow_engine",
    "prefect.task_engine",
    "pyarrow.parquet",
    "scipy.optimize",
    "scipy.stats",
    "typer",
]
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(_LIBRARIES)


def start_esot(*arguments, log, source=None):
    """All that it prints goes to the file ``log``. ``source`` is a folder with another copy of the package.

    Prefect reads its server's address as it loads, so the ``prefect_url`` fixture must be in use.
    """
    process = _FORKS.Process(target=_run, args=(list(map(str, arguments)), log, source))
    process.start()
    return process


def await_success(process, log):
    process.join(600)
    assert process.exitcode == 0, log.read_text()
    return log.read_text()


def _run(arguments, log, source):
    with log.open("w") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    if source:
        sys.path.insert(0, str(source))
    sys.argv = ["esot", *arguments]
    from esot.cli.app import main

    main()
