"""Where the dashboard's scripts and example data are: inside an installed package, or atop a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
HOME = _PACKAGE / "_dashboard" if (_PACKAGE / "_dashboard").is_dir() else _PACKAGE.parent
LOOPBACK = ("127.0.0.1", "localhost", "::1")
