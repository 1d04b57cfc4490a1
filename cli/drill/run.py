"""The order of the drill. Each thing that the watch relies on is tried, whatever has failed before it."""

from collections.abc import Iterator

from esot.cli.arguments.given_settings import given_settings
from esot.cli.arguments.options import JobOptions
from esot.cli.drill import delivery, installation, sources
from esot.cli.drill.check import Check, tried
from esot.errors import InputError
from esot.geography.places import load_places
from esot.revisions.model import load_fit
from esot.turnout.probit import load_turnout_fit


def drill(options: JobOptions) -> Iterator[Check]:
    out = options.output.out.absolute()
    try:
        settings = given_settings(options.settings, options.plan.reading, "fitted")
    except InputError as error:
        # The defaults are no stand-in: they name other addresses than were meant.
        yield Check("Settings", "failed", str(error), is_bad_input=True)
        yield tried("Output folder", installation.try_output_folder, out)
        yield Check("Everything else", "skipped", "It depends on the settings.")
        return
    yield tried("Settings", installation.try_settings, settings)
    plan_check, plan = installation.try_plan(options, settings)
    yield plan_check
    if options.places:
        yield tried("Places", installation.try_file, load_places, options.places)
    yield tried("Revision fit", installation.try_file, load_fit, settings.advice.revision_file)
    yield tried("Turnout fit", installation.try_file, load_turnout_fit, settings.advice.turnout_file)
    yield tried("Output folder", installation.try_output_folder, out)

    is_offline = options.output.offline
    yield installation.prefect_check(is_offline)
    yield from sources.nhc_checks(settings.nhc, is_offline)
    yield sources.weather_service_check(settings, options.plan.reading.state, is_offline)
    yield sources.status_list_check(settings, plan, is_offline)
    yield delivery.store_check(settings.publish, is_offline)
    yield delivery.heartbeat_check(settings.notify.heartbeat_url, is_offline)
    yield from delivery.recipient_checks(settings.notify.url, is_offline)
