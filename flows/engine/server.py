"""A Prefect server on loopback that ends when its parent does, however that happens.

Run as ``python -m esot.flows.engine.server temporary|full SOCKET_FD``.
"""

import gc
import os
import signal
import socket
import sys
import threading
import time

_GRACE_SECONDS = 10


def _end_with_parent() -> None:
    os.read(0, 1)  # returns when the parent closes the pipe, or dies
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_GRACE_SECONDS)
    os._exit(1)


def main(kind: str, descriptor: str) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(100_000)  # as in the command line, to load Prefect sooner
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=kind == "temporary")
    config = uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=2)
    uvicorn.Server(config).run([socket.socket(fileno=int(descriptor))])
    os._exit(0)  # everything is in the database by now, and unloading Prefect takes a second


if __name__ == "__main__":
    main(*sys.argv[1:])
