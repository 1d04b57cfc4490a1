"""The default run, from the command line."""

from collections.abc import Iterator
from statistics import median

from benchmarks.measure import DATA, Figure, timed, workspace
from esot.flows.runtime import prefect_api
from esot.nhc.scan import read_products


def figures() -> Iterator[Figure]:
    from prefect.settings import PREFECT_API_URL, PREFECT_HOME, temporary_settings

    with workspace() as space:
        yield Figure("`esot --help`", median(space.esot("--help").seconds for _ in range(5)), "{:.2f} s", 0.5)
        cold = space.esot("run", "--out", "cold")
        yield Figure("`esot run`, new Prefect database", cold.seconds, "{:.0f} s", 45)
        yield Figure("Its peak memory, with the server", cold.peak_gb, "{:.2f} GB", 1.5)
        with (
            temporary_settings({PREFECT_HOME: space.folder / "prefect"}, restore_defaults={PREFECT_API_URL}),
            prefect_api() as url,
        ):
            yield Figure("`esot run`, running server", space.esot("run", api_url=url).seconds, "{:.0f} s", 20)
            yield Figure("The same again, cached", space.esot("run", api_url=url).seconds, "{:.0f} s")
    products, seconds = timed(read_products, [DATA / "nhc-gis" / "dorian"])
    yield Figure(f"Reading Dorian's {len(products.gis)} archives", seconds, "{:.1f} s", 5)
