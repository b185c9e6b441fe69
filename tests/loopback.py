import contextlib
import http.server
import json
import threading
import urllib.parse

import numpy as np


@contextlib.contextmanager
def serving_bytes(content, status=200, requests=None):
    """The address of a loopback server that answers with `content`, and notes what was asked."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            if requests is not None:
                requests.append((urllib.parse.unquote_plus(f"{self.path} {body}"), dict(self.headers)))
            self.send_response(status)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            with contextlib.suppress(ConnectionError):
                self.wfile.write(content)

        do_POST = do_GET

        def log_message(self, *args):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def nominatim_answer(*places):
    """Each place is a name, an importance and a shape."""
    found = [
        {"display_name": name, "importance": importance, "type": "city", "geojson": shape.__geo_interface__}
        for name, importance, shape in places
    ]
    return json.dumps(found).encode()


def overpass_answer(south, west, north, east, size=12):
    """A made-up grid of streets."""
    lat, lon = np.linspace(south, north, size), np.linspace(west, east, size)
    ids = np.arange(size * size).reshape(size, size)
    nodes = [
        {"type": "node", "id": int(id), "lat": lat[i], "lon": lon[j]} for (i, j), id in np.ndenumerate(ids)
    ]
    ways = [
        {"type": "way", "id": id, "nodes": line, "tags": {"highway": "residential"}}
        for id, line in enumerate([*ids.tolist(), *ids.T.tolist()])
    ]
    return json.dumps({"elements": nodes + ways}).encode()
