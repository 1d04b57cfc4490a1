"""Real HTTP servers on loopback: stand-ins for NHC and the Weather Service, and a receiver of notifications."""

import json
import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.products import archive_page, five_day_members, five_day_name, padded, surge_kml, surge_name, zipped
from tests.support.water import alerts_reply, peak_surge_kml, peak_surge_name, public_advisory


@dataclass
class Reply:
    body: bytes | str = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    delay: float = 0


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        reply = self.server.answer(self)
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        if reply.delay:
            threading.Event().wait(reply.delay)
        self.send_response(reply.status)
        for name, value in ({"Content-Length": len(body)} | reply.headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *_):
        pass


class _Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.is_down = False

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that timed out has hung up."""


class _FileServer(_Server):
    """``files[path]`` is a body, or a list of replies given in turn, the last one for ever."""

    section = ""  # of the settings

    def __init__(self):
        super().__init__()
        self.files, self.requests = {}, []
        self.url = f"http://127.0.0.1:{self.server_port}/"

    @property
    def settings(self):
        return {f"{self.section}.base_url": self.url, f"{self.section}.pause_seconds": 0, f"{self.section}.attempts": 2}

    @property
    def flags(self):
        return [part for key, value in self.settings.items() for part in ("--set", f"{key}={value}")]

    def answer(self, request):
        path = request.path.lstrip("/")
        self.requests.append((path, time.monotonic(), request.headers["User-Agent"]))
        found = [Reply(status=503)] if self.is_down else self.files.get(path, [Reply(status=404)])
        if not isinstance(found, list):
            return Reply(found)
        return found.pop(0) if len(found) > 1 else found[0]

    def count(self, path):
        return sum(asked == path for asked, *_ in self.requests)


class NwsServer(_FileServer):
    section = "nws"

    @staticmethod
    def path(state="SC"):
        return f"alerts/active?area={state}"

    def issue(self, updated, alerts=(), state="SC"):
        """Replace the active alerts, which ``tests.support.water`` makes. A reply goes stale unless it is renewed."""
        self.files[self.path(state)] = alerts_reply(updated, alerts, area=state)

    def renew(self, updated, state="SC"):
        """The same alerts, in a reply of a later time."""
        self.issue(updated, json.loads(self.files[self.path(state)])["features"], state)


class NhcServer(_FileServer):
    section = "nhc"

    def __init__(self):
        super().__init__()
        self.active = {}
        self.list_storms()

    def archive(self, storm, number, text):
        path = f"archive/{storm[4:]}/{storm[:4].lower()}/{storm.lower()}.wndprb.{number:03d}.shtml"
        self.files[path] = archive_page(text)
        return path

    def release(self, storm, name, number, issued, text):
        """Publish an advisory as NHC does: in the archive, on its live page, and in the list of storms."""
        self.archive(storm, number, text)
        self.files[f"text/{storm}.shtml"] = archive_page(text)
        table = self._listed(number, issued, "url", f"text/{storm}.shtml")
        self._update(storm, issued, name=name, windSpeedProbabilities=table)

    def announce(self, storm, name, issued):
        """List a storm that has no table yet."""
        self._update(storm, issued, name=name, windSpeedProbabilities=None)

    def hand_over(self, storm, issued):
        """The Weather Prediction Center takes the storm, which stays listed with none of NHC's products."""
        advisory = {"issuance": issued.isoformat(), "url": f"{self.url}text/MIAWPCAT4.shtml"}
        gone = ("windSpeedProbabilities", "forecastTrack", "windWatchesWarnings", "stormSurgeWatchWarningGIS")
        self._update(storm, issued, publicAdvisory=advisory, peakSurgeKML=None, **dict.fromkeys(gone))

    def release_public(self, storm, advisory, issued, *place, is_wpc=False, **options):
        """A public advisory, as ``public_advisory`` makes it. One that ``is_wpc`` hands the storm over."""
        page = archive_page(public_advisory(advisory, issued, *place, storm=storm, is_wpc=is_wpc, **options))
        serial = padded(advisory)[:3]
        kind = "public" if str(advisory).isdigit() else "public_a"
        path = f"archive/{storm[4:]}/{storm[:4].lower()}/{storm.lower()}.{kind}.{serial}.shtml"
        if is_wpc:
            self.hand_over(storm, issued)
        else:
            self.files[path] = page
        if storm in self.active:
            path = f"text/{'MIAWPCAT' if is_wpc else 'MIATCPAT'}{storm}.shtml"
            self.files[path] = page
            self._update(storm, issued, publicAdvisory=self._listed(advisory, issued, "url", path))
        return path

    def release_peak_surge(self, storm, advisory, issued, ranges):
        """A peak surge KML, as ``peak_surge_kml`` makes it."""
        path = f"gis/peakSurge/{peak_surge_name(advisory, storm)}"
        self.files[path] = peak_surge_kml(advisory, issued, ranges, storm)
        if storm in self.active:
            self._update(storm, issued, peakSurgeKML=self._listed(advisory, issued, "peakSurgeKMLFile", path))
        return path

    def rewrite(self, path, content, updated):
        """Change a listed file under its name, so that only its time in the list tells."""
        self.files[path] = content
        for entry in self.active.values():
            for product in entry.values():
                if isinstance(product, dict) and self.url + path in product.values():
                    product["fileUpdateTime"] = updated.isoformat()
        self.list_storms()

    def release_package(self, storm, advisory, issued, lines=(), **options):
        """A five-day package, as ``five_day_members`` makes it: in the archive, and in the list if the storm is."""
        path = f"gis/forecast/archive/{five_day_name(advisory, storm)}"
        self.files[path] = zipped(five_day_members(advisory, issued, lines, storm, **options))
        if storm in self.active:
            package = self._listed(advisory, issued, "zipFile", path)
            self._update(storm, issued, forecastTrack=package, windWatchesWarnings=package if lines else None)
        return path

    def release_surge(self, storm, advisory, issued, warnings=(), watches=()):
        """A surge KML, as ``surge_kml`` makes it."""
        path = f"storm_graphics/api/{surge_name(advisory, storm)}"
        self.files[path] = surge_kml(warnings, watches)
        if storm in self.active:
            self._update(storm, issued, stormSurgeWatchWarningGIS=self._listed(advisory, issued, "kmlFile", path))
        return path

    def _listed(self, advisory, issued, key, path):
        times = dict.fromkeys(("issuance", "fileUpdateTime"), issued.isoformat())
        return {"advNum": padded(advisory), **times, key: self.url + path}

    def _update(self, storm, issued, **fields):
        entry = self.active.setdefault(storm, {"id": storm.lower(), "windWatchesWarnings": None})
        entry.update(fields, lastUpdate=issued.isoformat())
        self.list_storms()

    def retire(self, storm):
        del self.active[storm]
        self.list_storms()

    def list_storms(self):
        self.files["CurrentStorms.json"] = json.dumps({"activeStorms": list(self.active.values())})


class Inbox(_Server):
    SECRET = "hunter2token"

    def __init__(self):
        super().__init__()
        self.messages = []
        self.url = f"json://127.0.0.1:{self.server_port}/{self.SECRET}"

    def answer(self, request):
        message = json.loads(request.rfile.read(int(request.headers["Content-Length"])))
        if self.is_down:
            return Reply(status=500)
        self.messages.append(message)
        return Reply("{}")

    @property
    def titles(self):
        return [message["title"] for message in self.messages]
