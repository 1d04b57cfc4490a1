"""Whether the configured Prefect server answers, and is new enough to run esot's flows."""

from urllib.parse import urlsplit

from packaging.version import Version

from esot.errors import EsotError


class OldServer(EsotError):
    """A client needs a server that is at least as new as itself."""


def check_server(url: str) -> str:
    """Returns what was found at the configured address, which is ``url``."""
    import httpx
    import prefect
    from prefect.client.base import ServerType
    from prefect.client.orchestration import get_client

    address = without_password(url)
    with get_client(sync_client=True) as client:
        problem = client.api_healthcheck()
        if problem:
            raise EsotError(
                f"The Prefect server at {address} does not answer ({type(problem).__name__}). "
                "Start it, or unset PREFECT_API_URL to run without one."
            )
        if client.server_type == ServerType.CLOUD:
            return f"{address} is Prefect Cloud, which is always new enough."
        try:
            version = Version(str(client.api_version()))
        except (httpx.HTTPError, ValueError) as error:
            raise EsotError(
                f"The Prefect server at {address} does not tell its version ({type(error).__name__}). "
                "Check the address, and PREFECT_API_AUTH_STRING if it needs a password."
            ) from None
    if version < Version(prefect.__version__):
        raise OldServer(
            f"The Prefect server at {address} is version {version}, and esot needs {prefect.__version__} or later. "
            "Upgrade it, or unset PREFECT_API_URL so that `esot serve` starts a server of its own."
        )
    return f"{address} is version {version}."


def without_password(url: str) -> str:
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
