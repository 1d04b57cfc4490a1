"""The placemarks of a KML file as a table."""

import html
import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from esot.errors import InputError
from esot.files.features import Feature, feature_grid, point_of
from esot.files.grids import Grid, check_size
from esot.files.text import decode

# ArcGIS gives a placemark's fields only as the rows of a table in its description.
_DESCRIBED_FIELD = re.compile(r"(?i)<tr[^<>]*>\s*<t[dh][^<>]*>([^<]+)</t[dh]>\s*<td[^<>]*>([^<]*)</td>")


def kml_grid(path: Path, content: bytes) -> Grid:
    check_size(path, rows=content.count(b"Placemark>") // 2)
    try:
        document = ElementTree.fromstring(decode(content).lstrip())
    except DefusedXmlException:
        raise InputError(f"{path}: it declares entities, which a KML file never needs.") from None
    except (ParseError, ValueError):
        raise InputError(f"{path}: not whole KML; it may be cut off or damaged.") from None
    return feature_grid(path, [_feature(placemark) for placemark in document.iterfind(".//{*}Placemark")])


def _feature(placemark: Element) -> Feature:
    described = _DESCRIBED_FIELD.findall(placemark.findtext("{*}description", ""))
    fields = {html.unescape(name): html.unescape(value) for name, value in described}
    fields |= {data.get("name", ""): data.findtext("{*}value", "") for data in placemark.iterfind(".//{*}Data")}
    fields |= {data.get("name", ""): data.text or "" for data in placemark.iterfind(".//{*}SimpleData")}
    for tag in ("name", "address"):
        if text := placemark.findtext(f"{{*}}{tag}"):
            fields.setdefault(tag, text)

    corners = re.sub(r"\s*,\s*", ",", placemark.findtext(".//{*}coordinates", "")).split()
    point = point_of({"coordinates": [corner.split(",")[:2] for corner in corners]})
    return Feature(tuple(fields), tuple(fields.values()), point)
