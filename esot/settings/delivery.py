"""Settings that say where alerts and results are sent."""

import re

from pydantic import SecretStr, field_validator

from esot.settings.section import (
    MASK,
    AddressSection,
    require_web_address,
)


class NotifySettings(AddressSection):
    url: SecretStr | None = None
    """Apprise URLs that the watch notifies. They are kept out of logs, reports and datasets."""
    heartbeat_url: SecretStr | None = None
    """Called after each good pass of the watch, for an outside monitor. It is kept as secret as `notify.url`."""
    link_url: str | None = None
    """The address at which people can read the `reports` folder, for links in alerts."""

    @field_validator("heartbeat_url")
    @classmethod
    def _callable(cls, url: SecretStr | None) -> SecretStr | None:
        if url and url.get_secret_value() != MASK:
            require_web_address(url.get_secret_value())
        return url

    @field_validator("link_url")
    @classmethod
    def _folder(cls, url: str | None) -> str | None:
        """It ends in a slash, so that a report's name can be appended."""
        if url is None:
            return None
        require_web_address(url)
        if "?" in url or "#" in url:
            raise ValueError("should be a folder's address, without ? or #")
        return url.removesuffix("/index.html").rstrip("/") + "/"


class PublishSettings(AddressSection):
    url: str | None = None
    """`s3://bucket/folder`, to which datasets and reports are copied. Keys come from AWS's usual environment."""
    endpoint_url: str | None = None
    """The address of an S3-compatible store. Unset: `AWS_ENDPOINT_URL`, or else Amazon's."""
    region: str | None = None
    """The bucket's region. Unset: `AWS_REGION`, or else AWS's usual settings."""

    @field_validator("url", "endpoint_url")
    @classmethod
    def _without_keys(cls, url: str | None) -> str | None:
        if url and ("@" in url or "?" in url):
            raise ValueError("must hold no keys or options; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
        return url

    @field_validator("url")
    @classmethod
    def _bucket(cls, url: str | None) -> str | None:
        if url and not re.fullmatch(r"s3://[\w.-]+(/[^/]+)*/?", url):
            raise ValueError("should be written s3://bucket/folder")
        return url and url.rstrip("/")

    @field_validator("endpoint_url")
    @classmethod
    def _server(cls, url: str | None) -> str | None:
        if url:
            require_web_address(url)
        return url
