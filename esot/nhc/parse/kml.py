"""What NHC's KML files share: safe parsing, and shapes."""

from xml.etree.ElementTree import Element, ParseError

import numpy as np
import shapely
from defusedxml import DefusedXmlException, ElementTree

from esot.arrays import Array
from esot.errors import InputError
from esot.files.text import decode


def read_document(content: bytes) -> Element:
    try:
        root: Element = ElementTree.fromstring(decode(content).lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError("it declares a document type or entities, which NHC's files never do.") from None
    except (ParseError, ValueError) as error:
        raise InputError(f"it is not whole XML ({error}).") from None
    if root.tag.rpartition("}")[2] != "kml" or not len(root):
        raise InputError("it is not a KML document.")
    if root.find(".//{*}NetworkLink") is not None:
        raise InputError("it links to another file, and links are not followed.")
    return root


def name_of(element: Element) -> str:
    return " ".join(element.findtext("{*}name", "").split())


def polygons_in(placemark: Element) -> list[shapely.Geometry]:
    try:
        return [_polygon(each) for each in placemark.iterfind(".//{*}Polygon")]
    except (ValueError, IndexError, shapely.errors.ShapelyError):
        raise InputError("one of its polygons is damaged.") from None


def lines_in(placemark: Element) -> list[shapely.Geometry]:
    """A line of one point comes back as a line of no length."""
    try:
        paths = _point_lists(placemark, "LineString")
    except (ValueError, IndexError):
        raise InputError("one of its lines is damaged.") from None
    return [shapely.LineString(path if len(path) > 1 else path.repeat(2, axis=0)) for path in paths]


def _polygon(element: Element) -> shapely.Geometry:
    (shell,) = _point_lists(element, "outerBoundaryIs")
    polygon = shapely.Polygon(shell, _point_lists(element, "innerBoundaryIs"))
    return polygon if polygon.is_valid else shapely.make_valid(polygon)


def _point_lists(element: Element, tag: str) -> list[Array]:
    lists = []
    for coordinates in element.iterfind(f".//{{*}}{tag}//{{*}}coordinates"):
        points = np.array([point.split(",")[:2] for point in (coordinates.text or "").split()], dtype=float)
        if points.shape[1] != 2 or not (np.abs(points) <= [180, 90]).all():
            raise ValueError
        lists.append(points)
    return lists
