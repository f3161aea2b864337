"""Styles and scripts. Plotly.js comes from the plotly package, so no page calls another host."""

from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Response
from fastapi.staticfiles import StaticFiles

STATIC = Path(str(resources.files("blackcod_frontend"))) / "static"


def plotly_script() -> Path:
    spec = find_spec("plotly")
    assert spec is not None
    return Path(str(spec.origin)).parent / "package_data" / "plotly.min.js"


class _Assets(StaticFiles):
    def file_response(self, full_path: Any, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(full_path, *args, **kwargs)
        # Checked at each use, so that an upgrade never meets a browser's old scripts.
        response.headers["Cache-Control"] = "no-cache"
        if str(full_path).endswith(".js"):  # Windows may map .js to plain text, which a module cannot be
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response


def mount_assets(app: FastAPI) -> None:
    app.mount("/static/plotly", _Assets(directory=plotly_script().parent))
    app.mount("/static", _Assets(directory=STATIC))
