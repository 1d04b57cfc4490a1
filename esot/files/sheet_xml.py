"""A quick look through the XML of an xlsx or ods workbook, for what the workbook reader cannot tell in time.

That reader builds a whole sheet before giving its size, and shows a broken formula as an empty cell.
"""

import html
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from esot.files.grids import Merge, check_size

_CHUNK_BYTES = 4 * 2**20
_SAMPLE_BYTES = 32 * 2**20  # after this much, the rows so far say how many there are in all
_USUAL_COLUMNS = 104  # A to CZ

_ROW_NUMBER = re.compile(rb' r="[A-Z]*(\d+)"')
_FAR_CELL = re.compile(rb' r="([D-Z][A-Z]|[A-Z]{3})\d+"[^>]*(?<!/)>')
_CELL = rb' r="(?P<column>[A-Z]+)(?P<row>\d+)"'
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"')
_FORMULA_WITHOUT_RESULT = re.compile(
    _CELL + rb'(?![^>]*t="str")[^>]*><f\b[^>]*?(?:/>|>(?P<formula>[^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)

ERROR_TEXT = "#ERROR"
BrokenCells = dict[tuple[int, int], str]


def survey_xlsx(path: Path, archive: ZipFile) -> dict[str, BrokenCells]:
    """Checks each sheet's size, and gives text for its cells by (row, column) where they hold no result."""
    return {name: _survey_sheet(path, archive, member) for name, member in _xlsx_sheets(archive).items()}


def _xlsx_sheets(archive: ZipFile) -> dict[str, str]:
    """Each sheet's member of the archive, by the sheet's name."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    members = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    sheets = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
        sheets[sheet.get("name", "")] = members[link_id]
    return sheets


def _survey_sheet(path: Path, archive: ZipFile, member: str) -> BrokenCells:
    broken: BrokenCells = {}
    rows = 0
    columns = _USUAL_COLUMNS
    for chunk, to_whole in _chunks(archive, member):
        last_row = _last_filled_row(chunk)
        rows = rows + chunk.count(b"row>") if last_row is None else max(rows, last_row)
        columns = max([columns, *map(_column_number, set(_FAR_CELL.findall(chunk)))])
        is_still_filling = last_row != 0
        check_size(path, int(rows * to_whole) if is_still_filling else rows, columns)
        if b"<f" in chunk:
            for cell in _FORMULA_WITHOUT_RESULT.finditer(chunk):
                formula = (cell["formula"] or b"").decode(errors="replace")
                broken[_position(cell)] = f"={html.unescape(formula)}"
        if b't="e"' in chunk:
            broken |= {_position(cell): ERROR_TEXT for cell in _ERROR_CELL.finditer(chunk)}
    return broken


def _chunks(archive: ZipFile, member: str) -> Iterator[tuple[bytes, float]]:
    """Whole rows of XML, and the factor from what has been read to the whole: 1 until that is a fair sample."""
    size = archive.getinfo(member).file_size
    rest = b""
    with archive.open(member) as file:
        while block := file.read(_CHUNK_BYTES):
            rows, end, after = block.rpartition(b"row>")
            to_whole = size / file.tell() if file.tell() >= _SAMPLE_BYTES else 1
            yield b"".join((rest, rows, end)), to_whole
            rest = after
    yield rest, 1


def _last_filled_row(chunk: bytes) -> int | None:
    """0 if the rows hold only formats, and None if they are not numbered."""
    last_value = max(chunk.rfind(b"v></"), chunk.rfind(b"is></"))
    if last_value < 0:
        return 0
    number = _ROW_NUMBER.match(chunk, max(chunk.rfind(b' r="', 0, last_value), 0))
    return int(number[1]) if number else None


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _position(cell: re.Match[bytes]) -> tuple[int, int]:
    return int(cell["row"]) - 1, _column_number(cell["column"]) - 1


def survey_ods(path: Path, archive: ZipFile) -> tuple[dict[str, list[Merge]], dict[str, BrokenCells]]:
    """Checks the workbook's size, and gives each sheet's merged cells and errors."""
    rows = 0
    has_either = False
    for chunk, to_whole in _chunks(archive, "content.xml"):
        rows += chunk.count(b"</table:table-row>")
        check_size(path, int(rows * to_whole))
        has_either = has_either or b"-spanned=" in chunk or b'value-type="error"' in chunk
    # A small file can stand for a vast sheet, by repeating a row. A large one is slow to walk through.
    if not has_either and archive.getinfo("content.xml").file_size > _SAMPLE_BYTES:
        return {}, {}
    walk = _OdsWalk(path)
    parser = expat.ParserCreate()
    parser.StartElementHandler = walk.enter
    with archive.open("content.xml") as file:
        parser.ParseFile(file)
    return walk.merges, walk.broken


class _OdsWalk:
    """Keeps its place in an ods sheet, whose cells do not say where they are."""

    def __init__(self, path: Path) -> None:
        self.merges: dict[str, list[Merge]] = defaultdict(list)
        self.broken: dict[str, BrokenCells] = defaultdict(dict)
        self._path = path
        self._sheet = ""
        self._rows = range(0)
        self._column = 0
        self._width = 0

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet = attributes.get("table:name", "")
            self._rows = range(0)
            self._width = 0
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows = range(self._rows.stop, self._rows.stop + repeats)
            self._column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._enter_cell(attributes)

    def _enter_cell(self, attributes: dict[str, str]) -> None:
        row = self._rows.start
        column = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        if "office:value-type" in attributes:
            self._width = max(self._width, self._column)
            check_size(self._path, self._rows.stop, self._width)
        if attributes.get("calcext:value-type") == "error":
            check_size(self._path, self._rows.stop, self._column)
            self.broken[self._sheet] |= dict.fromkeys(product(self._rows, range(column, self._column)), ERROR_TEXT)
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height * width > 1:
            self.merges[self._sheet].append(Merge(range(row, row + height), range(column, column + width)))
