"""What the page's scripts read, as compressed JSON in base64: small, and with no character that means anything in HTML.

scripts/data.js unpacks it.
"""

import base64
import gzip
from operator import itemgetter
from typing import Any

from pds.documents import Document, compact_json
from pds.documents.lookup import conditions_of, spans_in_words
from pds.report import diagrams, style
from pds.report.chapters import Chapter
from pds.report.working import WorkingStep, extent_steps, survival_steps

_AS_STORED = ("method", "ls", "aft_terminal", "hull", "zones", "openings", "curves", "drawing")
_CASE = ("name", "condition", "side", "aft", "forward", "s")
_DAMAGE = (*_CASE, "first_zone", "last_zone", "b", "height", "lower_limit", "p", "r", "v", "cost")
_PRESCRIBED = (*_CASE, "regulation", "required", "met")
_RESIDUAL = (
    *("target_gz", "limited_by", "limiting_opening", "outcome", "heel", "draught"),
    *("trim", "gm", "gz_max", "gz_max_heel", "range", "range_end", "range_ended_by", "flooding_opening"),
    *("lowest_opening", "opening_freeboard", "curve"),
)
_SURVIVAL = (*_RESIDUAL, "rooms", "full_tanks", "flooded", "governing_stage")
_STAGE = (*_RESIDUAL, "name", "final", "seconds", "rooms", "filling", "s")


def _picked(record: Document, keys: tuple[str, ...]) -> Document:
    return {key: round(value, 6) if isinstance(value := record[key], float) else value for key in keys}


def _step(step: WorkingStep) -> tuple[str, str, float, str, str]:
    symbol, formula, value, numbers, remark = step
    return symbol, formula, round(value, 6), numbers, remark


class _Survivals:
    """Many cases breach the same rooms, and what then happens to the ship is packed once."""

    def __init__(self, document: Document) -> None:
        self._document, self._conditions = document, conditions_of(document)
        self.records: list[Document] = []
        self._numbers: dict[tuple[Any, ...], int] = {}

    def number(self, case: Document) -> int:
        key = (case["condition"], case["s"], case["curve"], *case["rooms"])
        if key not in self._numbers:
            self._numbers[key] = len(self.records)
            stages = [_picked(stage, _STAGE) for stage in case["stages"]]
            steps = survival_steps(self._document, case, self._conditions[case["condition"]])
            self.records.append(_picked(case, _SURVIVAL) | {"stages": stages, "working": list(map(_step, steps))})
        return self._numbers[key]

    def columns(self, cases: list[Document], keys: tuple[str, ...]) -> Document:
        columns = dict.fromkeys(keys, ()) | dict(
            zip(keys, zip(*map(itemgetter(*keys), cases), strict=True), strict=False)
        )
        return columns | {"survival": list(map(self.number, cases))}


def _extents(document: Document) -> tuple[Document, list[WorkingStep]]:
    """Further columns of the damages, and the distinct steps of r and v to which `working` refers."""
    if document["method"] == "sampled":
        return {}, []
    numbers: dict[WorkingStep, int] = {}
    working = [[numbers.setdefault(step, len(numbers)) for step in steps] for steps in extent_steps(document)]
    merged = any("spans" in damage for damage in document["damages"])
    spanned = {"spanned": list(map(spans_in_words, document["damages"]))} if merged else {}
    return {"working": working, **spanned}, list(numbers)


def _diagram(document: Document, condition: str, side: str) -> Document:
    outlines = diagrams.sfac_outlines(document, condition, side)
    return {
        "cells": diagrams.sfac_cells(document, condition, side),
        "outlines": list(outlines.values()),
        "weights": [diagrams.line_weight(document, *group) for group in outlines],
        "points": [
            (point.damage, round(point.x, 3), float(f"{point.loss:.5g}"), point.zones)
            for point in diagrams.p1s_points(document, condition, side)
        ],
    }


def _room(room: Document) -> Document:
    purpose = room["purpose"]
    return {"name": room["name"], "purpose": style.purpose_name(purpose), "colour": style.purpose_colour(purpose)}


def pack(document: Document, zone_losses: list[Document], standards: list[Chapter]) -> str:
    survivals, conditions = _Survivals(document), conditions_of(document)
    extents, steps = _extents(document)
    data = {
        **{key: document[key] for key in _AS_STORED},
        "conditions": conditions,
        "own_conditions": list(document["conditions"]),
        "rooms": [_room(room) for room in document["rooms"]],
        "damages": survivals.columns(document["damages"], _DAMAGE) | extents,
        "extent_steps": list(map(_step, steps)),
        "prescribed": survivals.columns(document["prescribed_damages"], _PRESCRIBED),
        "survivals": survivals.records,
        "diagrams": {
            name: {side: _diagram(document, name, side) for side in ("port", "starboard")} for name in conditions
        },
        "zone_losses": zone_losses,
        "standard_plots": [[plot._asdict() for plot in chapter.plots] for chapter in standards],
        "weather_plots": [[plot._asdict() for plot in chapter.weather] for chapter in standards],
        "classes": {kind: look._asdict() for kind, look in style.CLASSES.items()},
        "causes": style.CAUSES,
        "range_ends": style.RANGE_ENDS,
        "flooded_colour": style.FLOODED,
    }
    return base64.b64encode(gzip.compress(compact_json(data, ascii_only=False), compresslevel=3, mtime=0)).decode()
