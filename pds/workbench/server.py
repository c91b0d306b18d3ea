"""Serve the workbench on this machine's loopback address."""

import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from hydro.errors import InputError
from pds.workbench.editing.draft import Draft

_RECONNECT = 60.0  # s: reading a CAD file can keep the server from answering for a while


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise InputError(f"--port {port}: it cannot be used ({reason}). Give another, or leave it out.") from error


def serve(ship: Path | None, port: int, announce: Callable[[str], None], *, opens_browser: bool) -> None:
    """Runs until it is interrupted. `announce` is given the address, once that takes connections."""
    draft = None if ship is None else Draft(ship)
    import uvicorn
    from fastapi import FastAPI
    from nicegui import app, ui

    from pds.workbench.guard import HOST, Guard
    from pds.workbench.page.shell import ICON, page
    from pds.workbench.routes import add_routes
    from pds.workbench.session import Session

    listener, token = _listen(HOST, port), secrets.token_urlsafe(32)
    port, session = listener.getsockname()[1], Session(ship.parent if ship else Path(), draft)
    add_routes(app, session)
    ui.page("/")(lambda: page(session))
    app.on_startup(session.start)
    app.on_shutdown(session.close)
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="Floodline",
        favicon=ICON,
        language="en-US",
        tailwind=False,
        reconnect_timeout=_RECONNECT,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    address = f"http://{HOST}:{port}/?token={token}"
    announce(address)
    if opens_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    sys.setswitchinterval(0.002)  # so that the page is answered promptly while a calculation runs
    config = uvicorn.Config(
        Guard(site, port, token), log_level="error", proxy_headers=False, timeout_graceful_shutdown=1
    )
    # These would end the program before unsaved work is kept.
    for ending in (getattr(signal, name) for name in ("SIGTERM", "SIGBREAK") if hasattr(signal, name)):
        signal.signal(ending, signal.default_int_handler)
    if hasattr(signal, "SIGHUP"):  # the terminal was closed, for which uvicorn has no orderly end
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
    try:
        uvicorn.Server(config).run(sockets=[listener])
    finally:
        if session.draft and (kept := session.draft.keep_unsaved()):
            print(f"The unsaved changes are kept in {kept}.", file=sys.stderr)  # noqa: T201
