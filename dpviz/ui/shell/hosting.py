"""What the host allows: the server's files, the street map, and the runs behind a curve."""

import os
from urllib.parse import urlsplit

import streamlit as st

from dpviz import limits
from dpviz.home import LOOPBACK

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip", "Via")
_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'


def server_files_allowed() -> bool:
    """Whether this visitor may name, read and write files and ledgers on the server.

    By default, only when the server listens on loopback alone and the visitor came straight to it.
    DPVIZ_SERVER_FILES=on or off overrides that.
    """
    if switch := os.environ.get("DPVIZ_SERVER_FILES"):
        return switch == "on"
    headers = st.context.headers
    origins = f"//{headers.get('Host', 'localhost')}", headers.get("Origin", "//localhost")
    return (
        st.get_option("server.address") in LOOPBACK
        and all(urlsplit(origin).hostname in LOOPBACK for origin in origins)
        and not any(name in headers for name in _PROXY_HEADERS)
    )


def tiles() -> dict[str, str] | None:
    """The street map's address and credit. DPVIZ_TILES names another provider, or is off."""
    url = os.environ.get("DPVIZ_TILES") or _OPENSTREETMAP
    return None if url == "off" else {"url": url, "credit": os.environ.get("DPVIZ_TILES_CREDIT") or _CREDIT}


def curve_runs(usual: int) -> int:
    """DPVIZ_CURVE_RUNS lets a small machine serve a large class."""
    stated = os.environ.get("DPVIZ_CURVE_RUNS", "")
    return min(max(int(stated), 2), limits.RUNS) if stated.isdecimal() else usual
