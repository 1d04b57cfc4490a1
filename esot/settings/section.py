"""What the sections of the settings share: kinds of value, and care with addresses."""

from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, SecretStr, field_validator

MASK = str(SecretStr("any"))  # what a secret reads as in a flow run's stored parameters


def _fraction(value: Any) -> Any:
    """Rates are often quoted as fractions, such as 1/40."""
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, str) and value.count("/") == 1:
        top, bottom = map(float, value.split("/"))
        if bottom == 0:
            raise ValueError("divides by zero")
        return top / bottom
    return value


def comma_separated(value: Any) -> Any:
    if isinstance(value, str):
        return [part.strip(" '\"") for part in value.strip("[]() ").split(",") if part.strip()]
    return value


Number = Annotated[float, BeforeValidator(_fraction)]
Amount = Annotated[Number, Field(ge=0, le=1e9)]
Share = Annotated[Number, Field(ge=0, le=1)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


def require_web_address(url: str) -> None:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:  # its message quotes the address, which may be secret
        is_web = False
    if not is_web or any(map(str.isspace, url)):
        raise ValueError("should be an address that starts with http:// or https://")


class AddressSection(Section):
    """Addresses may hold secrets, so a refusal never repeats one. An empty one is unset."""

    model_config = ConfigDict(hide_input_in_errors=True)

    @field_validator("*", mode="before")
    @classmethod
    def _trimmed(cls, value: Any) -> Any:
        return (value.strip() or None) if isinstance(value, str) else value
