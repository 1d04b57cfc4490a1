"""A whole ArcGIS layer, asked for page by page and without its contacts."""

import json
import re
from collections.abc import Callable, Collection
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from esot import limits
from esot.errors import FetchError
from esot.plan.read.flags import columns_named
from esot.plan.read.privacy import is_contact_column
from esot.plan.read.status_list import may_be_read

Get = Callable[[str], bytes]
Reply = dict[str, Any]

_LAYER = re.compile(r"(?i)/(feature|map)server/\d+/?$|/query/?$")
_PAGE_ROWS = 1_000
_MOST_PAGES = 500
_TOKEN_CODES = (401, 403, 498, 499)
# These are ours to choose, whatever an address that was copied from a browser says.
_OWN_PARAMETERS = ("f", "outsr", "returngeometry", "resultoffset", "resultrecordcount")


def is_layer(address: str) -> bool:
    return bool(_LAYER.search(urlsplit(address).path))


def whole_layer(address: str, get: Get, named_columns: Collection[str]) -> bytes:
    """All of its pages, as one Esri JSON file. ``named_columns`` are asked for whatever they are called."""
    parts = urlsplit(address)
    layer = f"{parts.scheme}://{parts.netloc}" + re.sub(r"(?i)(/query)?/?$", "", parts.path, count=1)
    given = {name: value for name, value in parse_qsl(parts.query) if name.lower() not in _OWN_PARAMETERS}
    query = {"where": "1=1", **given, "f": "json", "outSR": "4326", "returnGeometry": "true"}
    if query.get("outFields", "*") == "*":
        fields = _fields(layer, query, get)
        query["outFields"] = ",".join(_wanted([field["name"] for field in fields], named_columns))
        for field in fields:
            if field.get("type") == "esriFieldTypeOID":  # pages overlap unless the rows have an order
                query.setdefault("orderByFields", field["name"])
    return json.dumps(_pages(f"{layer}/query", query, get)).encode()


def _fields(layer: str, query: dict[str, str], get: Get) -> list[Reply]:
    """From the layer's description or, where only queries are served, from a query that no row meets."""
    try:
        described = _reply(get(f"{layer}?{urlencode(query)}"))
    except FetchError:
        described = {}
    if not described.get("fields"):
        described = _reply(get(f"{layer}/query?{urlencode(query | {'where': '1=0', 'outFields': '*'})}"))
    fields = [field for field in _items(described, "fields") if isinstance(field.get("name"), str)]
    if not fields:
        raise FetchError("the service does not list its fields. Name them in the address, with outFields=")
    return fields


def _wanted(fields: list[str], named_columns: Collection[str]) -> list[str]:
    named = {fields[at] for name in named_columns for at in columns_named(fields, name)}
    wanted = [field for field in fields if field in named or (may_be_read(field) and not is_contact_column(field))]
    if not wanted:
        raise FetchError("no field of the layer is named like a shelter's name, county or occupancy")
    return wanted


def _pages(address: str, query: dict[str, str], get: Get) -> Reply:
    features: list[Reply] = []
    last_page = None
    size = 0
    for _ in range(_MOST_PAGES):
        paging = {"resultOffset": len(features), "resultRecordCount": _PAGE_ROWS}
        content = get(f"{address}?{urlencode(query | paging)}")
        reply = _reply(content)
        if "features" not in reply:
            raise FetchError("the service's reply is not a list of features")
        page = _items(reply, "features")
        if page == last_page:
            raise FetchError("the service sends the same page again and again, so the list is cut off")
        features += page
        last_page = page
        size += len(content)
        if len(features) > limits.TABLE_ROWS or size > limits.FILE_BYTES:
            break
        if not reply.get("exceededTransferLimit"):
            return reply | {"features": features}
    most = f"{limits.TABLE_ROWS:,} rows, {_MOST_PAGES} pages or {limits.FILE_BYTES // 2**20} MB"
    raise FetchError(f"the layer is over the limit of {most}. Narrow it with where= in the address")


def _items(reply: Reply, key: str) -> list[Reply]:
    items = reply.get(key) or []
    if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
        raise FetchError(f"the service's {key} are garbled")
    return items


def _reply(content: bytes) -> Reply:
    refuse_error(content)
    reply = _parsed(content)
    if not isinstance(reply, dict):
        raise FetchError("the service's reply is not whole JSON; it may be cut off, or a page for signing in")
    return reply


def refuse_error(content: bytes) -> None:
    """ArcGIS sends its errors with status 200. Only the code is repeated, since the text may quote the address."""
    reply = _parsed(content) if b'"error"' in content[:200] else None
    if not (isinstance(reply, dict) and reply.get("error")):
        return
    code = reply["error"].get("code") if isinstance(reply["error"], dict) else None
    error = f"error {code}" if isinstance(code, int) else "an error"
    hint = ", which means that its token is missing, wrong or expired" if code in _TOKEN_CODES else ""
    raise FetchError(f"the service answered with {error}{hint}")


def _parsed(content: bytes) -> object:
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        return None
