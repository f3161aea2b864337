"""Styles and scripts. Plotly.js and Swagger UI come from installed packages, so no page calls another host."""

from typing import Any

from fastapi import FastAPI, Response
from fastapi.staticfiles import StaticFiles

from blackcod.figures.templating import STATIC, plotly_script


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
    app.mount("/static/swagger", _Assets(packages=[("fastapi_offline", "static")]))
    app.mount("/static", _Assets(directory=STATIC))
