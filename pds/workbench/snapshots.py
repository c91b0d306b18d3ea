"""What each stage of a calculation leaves for the page. They are made on the worker's thread, and never change."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from pds.documents import Document
from pds.documents.floodings import damage_record, survival_record
from pds.documents.results import judgement_record
from pds.documents.ships import layout_record, particulars_record
from pds.index.attained import Result
from pds.index.room_losses import loss_by_room
from pds.model.findings.kinds import Doubt
from pds.model.ship import Ship
from pds.report.diagrams import line_weight, sfac_cells, sfac_outlines
from pds.report.style import purpose_colour, purpose_name
from pds.studies.handles import GivenShip
from pds.workbench.editing.draft import Content
from pds.workbench.editing.walls import Wall, frames_of, walls_of
from pds.workbench.scenery import Scenery

COSTLIEST, MOST_BOXES = 20, 50
_OWN_END = 0.05  # m: a room that ends this near a wall ends at it


def _busiest(bounds: np.ndarray, middle: float) -> float:
    """The place along an axis that cuts the most rooms, and of those the nearest to the middle."""
    places = np.append(bounds.mean(axis=1), middle)
    counts = ((bounds[:, :1] <= places) & (places < bounds[:, 1:])).sum(axis=0)
    return round(float(places[np.lexsort((np.abs(places - middle), -counts))[0]]), 2)


def _between(wall: Wall, spans: list[list[float]]) -> Wall:
    """A drawn bulkhead stops at the far ends of its rooms, even where the wall there is corrugated or curved."""
    ends = [end for span in spans if any(abs(x - wall.at) <= _OWN_END for x in span) for end in span]
    ends += [end for end in (wall.low, wall.high) if end is not None]
    low = max((end for end in ends if end < wall.at - _OWN_END), default=wall.low)
    return replace(wall, low=low, high=min((end for end in ends if end > wall.at + _OWN_END), default=wall.high))


@dataclass(frozen=True, eq=False)
class Model:
    """A ship that loads, and the text of her file."""

    given: GivenShip
    text: str
    content: Content
    reading: Callable[[], AbstractContextManager[None]]  # within it, the ship file reads as `text`

    @staticmethod
    def load(path: Path, text: str, content: Content, reading: Callable[[], AbstractContextManager[None]]) -> "Model":
        with reading():
            return Model(GivenShip(path, {}), text, content, reading)

    @property
    def ship(self) -> Ship:
        return self.given.ship

    @cached_property
    def scenery(self) -> Scenery:
        return Scenery(self.ship.arrangement.solids)

    @cached_property
    def frames(self) -> list[tuple[str, float]]:
        return frames_of(self.given.scope, *self.ship.hull.bounds[:, 0].tolist())

    @cached_property
    def walls(self) -> list[Wall]:
        spans = [room.solid.bounds[:, 0].tolist() for room in self.ship.arrangement.rooms]
        return [
            _between(wall, spans) if wall.rooms is None and wall.axis == "x" else wall for wall in walls_of(self.given)
        ]

    @cached_property
    def outline(self) -> Document:
        return particulars_record(self.ship) | layout_record(self.ship)

    def _first_cuts(self) -> list[float]:
        ship, deepest = self.ship, self.ship.conditions["ds"].loading.draught
        bounds = np.array([room.solid.bounds for room in ship.arrangement.rooms]).reshape(-1, 2, 3)
        x, y, _ = ship.hull.centre.tolist()
        height = round(deepest - 0.25 * (deepest - float(ship.hull.bounds[0, 2])), 2)
        is_solid_amidships = ship.hull.manifold.winding_number(np.array([[x, y + 1e-4, height]]))[0]
        return [
            _busiest(bounds[:, :, 0], x),
            round(y, 2) if is_solid_amidships else _busiest(bounds[:, :, 1], y),
            height,
        ]

    @cached_property
    def picture(self) -> Document:
        """What the page's views draw."""
        ship, outline, loading = self.ship, self.outline, self.ship.conditions["ds"].loading
        rooms = [
            {key: room[key] for key in ("name", "volume", "centroid", "bounds")}
            | {"mesh": mesh, "purpose": purpose_name(room["purpose"]), "colour": purpose_colour(room["purpose"])}
            for room, mesh in zip(outline["rooms"], self.scenery.numbers[1:], strict=True)
        ]
        return {
            "scenery": self.scenery.number,
            "hull": self.scenery.numbers[0],
            "bounds": outline["hull"]["bounds"],
            "rooms": rooms,
            "openings": outline["openings"],
            "waterline": [[x, loading.waterplane.draught_at(x)] for x in ship.hull.bounds[:, 0].tolist()],
            "frames": self.frames,
            "walls": list(map(asdict, self.walls)),
            "cuts": self._first_cuts(),
        }


def _place_of(ship: Ship, doubt: Doubt) -> Document:
    arrangement = ship.arrangement
    named = {doubt.place, *doubt.place.split(" - "), *doubt.rooms}
    named.update(room for link in arrangement.connections if link.name == doubt.place for room in link.rooms)
    return {
        "rooms": [room.name for room in arrangement.rooms if room.name in named or f"'{room.name}'" in doubt.fact],
        "openings": [opening.name for opening in arrangement.openings if opening.name in named],
        "boxes": np.array(doubt.boxes[:MOST_BOXES], dtype=float).tolist(),
    }


@dataclass(frozen=True, eq=False)
class Figures:
    """The index of a model. Its findings may not be weighed yet."""

    model: Model
    result: Result

    @cached_property
    def losses(self) -> list[float]:
        return list(loss_by_room(self.result).round(6).tolist())

    @cached_property
    def costliest(self) -> list[Document]:
        return [damage_record(damage, survival_record(damage.survival)) for damage in self.result.costliest(COSTLIEST)]

    def sfac(self, condition: str, side: str) -> dict[str, Any]:
        """Each cell has its damage's row in the partial index."""
        index = self.result.conditions[condition]
        rows = [row for row, breach in enumerate(index.breaches) if breach.side == side]
        keys = ("side", "first_zone", "last_zone", "barrier", "deck", "p", "r", "v")
        damages = [
            {key: getattr(breach := index.breaches[row], key) for key in keys}
            | {"condition": condition, "s": float(index.s[row]), "spans": [span._asdict() for span in breach.spans]}
            for row in rows
        ]
        document = self.model.outline | {"damages": damages}
        return {
            "cells": [[cell.damage, cell.kind, cell.polygon] for cell in sfac_cells(document, condition, side)],
            "outlines": [
                [line_weight(document, *zones), ring]
                for zones, ring in sfac_outlines(document, condition, side).items()
            ],
            "damages": [[row, index.name(row), damage["s"]] for row, damage in zip(rows, damages, strict=True)],
        }

    def judgement(self) -> Document:
        """What `index_verdict` and `finding_groups` read. The first call weighs the findings, which takes time."""
        ship, judged = self.model.ship, judgement_record(self.result)
        doubts = self.result.doubts
        return (self.model.outline | judged) | {
            "places": {doubt.name: _place_of(ship, doubt) for doubt in doubts},
            "accepted_by": {doubt.name: list(filter(doubt.is_named_by, ship.accepted)) for doubt in doubts},
        }
