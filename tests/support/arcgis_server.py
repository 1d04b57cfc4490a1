"""A stand-in for an ArcGIS feature layer, on loopback."""

import json
from urllib.parse import parse_qsl, urlsplit

from tests.support.nhc_server import Reply, _Server

_LAYER = "/arcgis/rest/services/Shelters/FeatureServer/0"


class ArcgisServer(_Server):
    """It serves ``rows`` in pages, with only the fields asked for. A row's ``point`` is its geometry.

    ``broken[offset]`` is a body to send in place of that page. ``queries`` are the parameters of each query.
    """

    TOKEN = "hunter2listtoken"

    def __init__(self, rows=(), page_rows=2):
        super().__init__()
        self.rows, self.page_rows = list(rows), page_rows
        self.broken, self.queries = {}, []
        self.is_described = self.can_page = True
        self.layer = f"http://127.0.0.1:{self.server_port}{_LAYER}"
        self.url = f"{self.layer}?token={self.TOKEN}"

    def answer(self, request):
        parts = urlsplit(request.path)
        query = dict(parse_qsl(parts.query))
        if self.is_down:
            return Reply(status=503)
        if parts.path == _LAYER and self.is_described:
            return Reply(json.dumps({"fields": self._fields()}))
        if parts.path != f"{_LAYER}/query":
            return Reply(status=404)
        self.queries.append(query)
        offset = int(query.get("resultOffset", 0)) if self.can_page else 0
        return Reply(self.broken.get(offset) or json.dumps(self._page(query, offset)))

    def _fields(self):
        names = [name for name in self.rows[0] if name != "point"]
        return [{"name": name, "type": f"esriFieldType{'OID' if name == 'objectid' else 'String'}"} for name in names]

    def _page(self, query, offset):
        rows = [] if query["where"] == "1=0" else self.rows
        wanted = query["outFields"].split(",")
        features = [_feature(row, wanted) for row in rows[offset : offset + self.page_rows]]
        page = {"spatialReference": {"wkid": 4326}, "fields": self._fields(), "features": features}
        return page | ({"exceededTransferLimit": True} if offset + self.page_rows < len(rows) else {})


def _feature(row, wanted):
    attributes = {name: row[name] for name in row if name != "point" and (name in wanted or wanted == ["*"])}
    geometry = {"geometry": dict(zip("xy", row["point"], strict=True))} if row.get("point") else {}
    return {"attributes": attributes} | geometry
