import os
import sys
from importlib import import_module

from benchmarks.measure import DATA

NAMES = (
    "ratios",
    "pipeline",
    "advice",
    "turnout",
    "products",
    "water",
    "plans",
    "status_lists",
    "watch",
    "backfill",
    "paper",
    "solver",
    "scaling",
    "bermudan",
)
_NEED_NO_DATA = ("plans", "status_lists", "scaling", "bermudan")


def main(names: list[str]) -> int:
    """Print a Markdown table for each benchmark. The exit code is 1 if any target was missed."""
    if unknown := set(names) - set(NAMES):
        sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
    if not DATA.is_dir() and set(names) - set(_NEED_NO_DATA):
        sys.exit(f"Set ESOT_TEST_DATA to the folder of real files. Only {', '.join(_NEED_NO_DATA)} run without it.")
    print(f"{os.cpu_count()} cores")
    has_missed = False
    for name in names:
        print(f"\n## {name}\n\n| Figure | Measured | Target |\n|---|--:|--:|", flush=True)
        for figure in import_module(f"benchmarks.{name}").figures():
            print(figure, flush=True)
            has_missed |= figure.is_missed
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(NAMES)))
