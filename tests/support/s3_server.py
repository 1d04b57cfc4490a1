"""A real S3-compatible server on loopback: moto's, with made-up keys."""

import logging
import threading
import uuid

import pandas as pd
from pyarrow import fs

KEYS = {
    "AWS_ACCESS_KEY_ID": "made-up-key-id",
    "AWS_SECRET_ACCESS_KEY": "made-up-secret-key",
    "AWS_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
}


class S3Server:
    """``stop`` and ``start`` play an outage; the objects outlast it.

    ``intercept(method, key, query)`` may return a status line, such as ``"403 Forbidden"``, to refuse a request.
    """

    def __init__(self):
        from moto.server import create_backend_app

        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self._moto = create_backend_app("s3")
        self._server = None
        self.port = 0
        self.bucket = f"esot-{uuid.uuid4().hex[:12]}"  # moto keeps one set of buckets for the whole process
        self.root = f"{self.bucket}/season"
        self.requests = []
        self.intercept = lambda method, key, query: None

    def __enter__(self):
        self.start()
        self.endpoint = f"http://127.0.0.1:{self.port}"
        self.files = fs.S3FileSystem(
            access_key=KEYS["AWS_ACCESS_KEY_ID"],
            secret_key=KEYS["AWS_SECRET_ACCESS_KEY"],
            region=KEYS["AWS_REGION"],
            endpoint_override=self.endpoint,
            allow_bucket_creation=True,
        )
        self.files.create_dir(self.bucket)
        self.requests.clear()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        from werkzeug.serving import make_server

        if not self._server:
            self._server = make_server("127.0.0.1", self.port, self._answer, threaded=True)
            self.port = self._server.server_port
            threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        if self._server:
            self._server.shutdown()
            self._server.server_close()
            self._server = None

    def _answer(self, request, respond):
        key = request["PATH_INFO"].removeprefix(f"/{self.root}/")
        asked = request["REQUEST_METHOD"], key, request["QUERY_STRING"]
        self.requests.append(asked)
        if status := self.intercept(*asked):
            respond(status, [("Content-Length", "0")])
            return []
        return self._moto(request, respond)

    @property
    def settings(self):
        return {"publish.url": f"s3://{self.root}", "publish.endpoint_url": self.endpoint}

    @property
    def flags(self):
        return [part for key, value in self.settings.items() for part in ("--set", f"{key}={value}")]

    @property
    def written(self):
        """The files that were sent, in order."""
        return [key for method, key, _ in self.requests if method == "PUT" and not key.endswith("/")]

    def names(self):
        found = self.files.get_file_info(fs.FileSelector(self.root, allow_not_found=True, recursive=True))
        return sorted(each.path.removeprefix(f"{self.root}/") for each in found if each.is_file)

    def content(self, key):
        with self.files.open_input_stream(f"{self.root}/{key}") as stream:
            return stream.read()

    def read(self, dataset):
        return pd.read_parquet(f"{self.root}/{dataset}", filesystem=self.files)
