"""What the page fetches besides itself."""

import math
from typing import Any, Literal

from fastapi import FastAPI, HTTPException
from fastapi.responses import FileResponse, JSONResponse, Response

from pds.workbench.scenery import SCENERIES, Scenery
from pds.workbench.session import Session
from pds.workbench.uploads import add_upload_routes

_FRESH = {"cache-control": "no-store"}


def _scenery(number: int) -> Scenery:
    if (found := SCENERIES.get(number)) is None:
        raise HTTPException(404)
    return found


def add_routes(app: FastAPI, session: Session) -> None:
    add_upload_routes(app)

    @app.get("/scenery/{number}/meshes")
    def meshes(number: int, wanted: str) -> Response:
        try:
            return Response(_scenery(number).meshes(map(int, wanted.split(","))), headers=_FRESH)
        except ValueError:
            raise HTTPException(404) from None

    @app.get("/scenery/{number}/cut")
    def cut(number: int, axis: Literal["x", "y", "z"], at: float) -> Any:
        return JSONResponse(_scenery(number).cut("xyz".index(axis), at if math.isfinite(at) else 0.0), headers=_FRESH)

    @app.get("/sfac")
    def sfac(condition: Literal["ds", "dp", "dl"], side: Literal["port", "starboard"]) -> Any:
        if (figures := session.detailed) is None:
            raise HTTPException(404)
        return JSONResponse(figures.sfac(condition, side) | {"scenery": figures.model.scenery.number}, headers=_FRESH)

    @app.get("/files/{key}/{_name}")
    def offered(key: str, _name: str) -> Response:
        """Only a file that the workbench has written and offered. A page among them cannot reach the workbench."""
        if key not in session.offered or not session.offered[key].is_file():
            raise HTTPException(404)
        is_page = session.offered[key].suffix in (".html", ".svg")
        apart = {"content-security-policy": "sandbox allow-scripts allow-modals allow-downloads"} if is_page else {}
        return FileResponse(session.offered[key], headers=_FRESH | apart)
