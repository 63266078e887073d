"""Templates, static files and catalogues lie inside an installed package, and beside a checked-out one."""

from pathlib import Path

_package = Path(__file__).resolve().parent
ASSETS = _package if (_package / "templates").is_dir() else _package.parent
