"""Start the dashboard."""

import os
import socket
import subprocess
import sys

from dpviz import limits
from dpviz.errors import InputError
from dpviz.home import HOME, LOOPBACK


def serve(host: str, port: int | None, *, browser: bool, server_files: bool, tiles: bool) -> None:
    _require_free(host, port or 0)
    # Set here as well as in the config file, so that no setting of the user's can widen them by accident.
    options = {
        "server.address": host,
        "browser.gatherUsageStats": "false",
        "browser.serverAddress": "localhost" if host in ("0.0.0.0", "::") else host,
        "server.headless": str(not browser).lower(),
        "server.maxUploadSize": limits.UPLOAD_MEGABYTES,
        "server.fileWatcherType": "none",
        "client.showErrorDetails": "type",
        **({"server.port": port} if port else {}),
    }
    if server_files:
        os.environ["DPVIZ_SERVER_FILES"] = "on"
    if not tiles:
        os.environ["DPVIZ_TILES"] = "off"
    flags = [f"--{name}={value}" for name, value in options.items()]
    if host in LOOPBACK:  # or a web page could reach it under a name of its own
        flags += [f"--server.allowedHosts={name}" for name in LOOPBACK]
    command = [sys.executable, "-m", "dpviz.ui.server", "run", str(HOME / "app.py"), *flags]
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that a signal reaches the server itself
    sys.exit(subprocess.call(command))


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(
            f"Cannot serve on {host}, port {port or 'any'}: {error.strerror}. Try another --port or --host."
        ) from None
