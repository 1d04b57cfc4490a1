"""Whether a Prefect server is configured. Importing Prefect takes over a second, so it is asked only if one may be."""

import os
import re
import sys
from pathlib import Path


def configured_api_url() -> str | None:
    """From PREFECT_API_URL, Prefect's active profile, or its settings files."""
    if not _must_ask_prefect():
        return None
    from prefect.settings import get_current_settings

    return get_current_settings().api.url


def prefect_home() -> Path:
    if not _must_ask_prefect():
        return _home_by_environment()
    from prefect.settings import get_current_settings

    return Path(get_current_settings().home).expanduser()


def _home_by_environment() -> Path:
    return Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()


def _must_ask_prefect() -> bool:
    if "prefect" in sys.modules:
        return True
    if any(name.upper() in ("PREFECT_API_URL", "PREFECT_PROFILES_PATH", "PREFECT_PROFILE") for name in os.environ):
        return True
    signs = {
        _home_by_environment() / "profiles.toml": "api_url|prefect_home",
        Path(".env"): "prefect",
        Path("prefect.toml"): "",
        Path("pyproject.toml"): r"tool\W+prefect",
    }
    return any(_mentions(file, sign) for file, sign in signs.items())


def _mentions(file: Path, pattern: str) -> bool:
    try:
        return bool(re.search(pattern, file.read_text(errors="replace"), re.IGNORECASE))
    except OSError:
        return False
