"""The stages of reproducing the paper."""

from pathlib import Path
from typing import Any

from esot.settings import Settings
from esot.study.paper import Case, solve_case
from esot.tasks.cache.stage import stage


@stage("solve a case of the paper")
def solve_paper_case(
    folder: Path, case: Case, files: list[Path], settings: Settings, code: str
) -> list[dict[str, Any]]:
    """``code`` is the digest of the policies' modules, which are loaded by name."""
    return solve_case(case, files, settings)
