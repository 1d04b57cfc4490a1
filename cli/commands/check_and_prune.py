"""Commands that keep an installation fit for a season."""

from typing import TYPE_CHECKING, Annotated

import typer

from esot.cli.arguments import options as o
from esot.errors import InputError

if TYPE_CHECKING:
    from esot.tasks.cache.prune import Pruned

_MARKS = {"ok": "ok", "failed": "FAILED", "skipped": "skipped"}


def check(*, options: o.JobOptions, json: o.Json = False) -> None:
    """Try all that the watch relies on, and send each recipient a test."""
    from esot.cli.drill.run import drill
    from esot.cli.show.terminal import Terminal

    terminal = Terminal()
    checks = []
    for each in drill(options):
        checks.append(each)
        if not json:
            terminal.say(f"{_MARKS[each.status]:<8} {each.name:<23} {each.detail}", is_bold=each.status == "failed")

    failed = [each for each in checks if each.status == "failed"]
    if json:
        terminal.json({"is_ok": not failed, "checks": checks})
    else:
        skipped = sum(each.status == "skipped" for each in checks)
        terminal.heading(f"{len(checks) - len(failed) - skipped} passed, {len(failed)} failed, {skipped} skipped.")
    if failed:
        raise typer.Exit(2 if any(each.is_bad_input for each in failed) else 1)


def prune(
    *,
    dry_run: Annotated[bool, o.option(None, None, "Only say what would be freed.", "--dry-run")] = False,
    days: Annotated[int, o.option(None, "N", "Keep what was used in the last N days.", min=0, max=36_500)] = 7,
    output: o.OutputOptions,
    json: o.Json = False,
) -> None:
    """Free the cache that nothing uses. Results and downloads stay."""
    from esot.cli.show.terminal import Terminal
    from esot.tasks.cache import prune as cache

    out = output.out.absolute()
    if not out.is_dir():
        raise InputError(f"--out {out}: there is no such folder.")
    pruned = cache.prune(out, days, dry_run)
    if json:
        Terminal().json(pruned)
    else:
        Terminal().say(*_pruned_lines(pruned))


def _pruned_lines(pruned: "Pruned") -> list[str]:
    from rich.filesize import decimal

    kept = f"{pruned.kept_stages} cached stage(s) are in use, or were lately."
    if not pruned.removed:
        return [f"Nothing to free. {kept}"]
    lines = [f"{'Would free' if pruned.is_dry_run else 'Freed'} {decimal(pruned.freed_bytes)}:"]
    for reason in dict.fromkeys(each.reason for each in pruned.removed):
        sizes = [each.bytes for each in pruned.removed if each.reason == reason]
        lines.append(f"{decimal(sum(sizes)):>11}  {len(sizes)} {reason}")
    return [*lines, kept]
