"""The sketch and the GZ curves of a case, as PDF operators. The origin is their upper left corner."""

import math
from collections.abc import Callable, Iterator

from pds.documents import Document
from pds.documents.lookup import probability
from pds.report.booklet.case_list import Case
from pds.report.booklet.sheet_writer import SheetWriter, colour, label
from pds.report.style import CLASSES, FLOODED, HULL, INK, MUTED, WATER

WIDTH = 130.0
_VIEW, _PROFILE_FOOT, _PLAN_FOOT = 14.0, -16.0, -33.0  # the height of each view, and where they stand
_PLOT_LEFT, _PLOT_FOOT, _PLOT_WIDTH, _PLOT_HEIGHT = 17.0, -79.0, 109.0, 42.0
_SMALL = 4.8
_INK, _MUTED, _HULL, _WATER, _FLOODED = map(colour, (INK, MUTED, HULL, WATER, FLOODED))
_RED, _GRID, _RANGE = map(colour, (CLASSES["lost"].colour, "#d5dae0", "#e3f1e8"))

Scale = Callable[[float], float]


def _scale(low: float, high: float, start: float, length: float) -> Scale:
    factor = length / (high - low)
    return lambda value: start + (value - low) * factor


def _round_step(span: float) -> float:
    """That divides a span into at most four.

    >>> _round_step(0.7), _round_step(3.0)
    (0.2, 1.0)
    """
    unit = 10.0 ** math.floor(math.log10(span / 4.0))
    return next(step for step in (unit, 2.0 * unit, 5.0 * unit, 10.0 * unit) if 4.0 * step >= span)


def _axes(last_heel: int, step: float, lowest: int, highest: int) -> Iterator[str]:
    across, up = _scale(0, last_heel, _PLOT_LEFT, _PLOT_WIDTH), _scale(lowest, highest, _PLOT_FOOT, _PLOT_HEIGHT)
    yield f"0.25 w {_GRID} RG {_MUTED} rg"
    for heel in range(0, last_heel + 1, 5 if last_heel <= 20 else 10 * math.ceil(last_heel / 80)):
        yield f"{across(heel):.1f} {_PLOT_FOOT} m {across(heel):.1f} {_PLOT_FOOT + _PLOT_HEIGHT} l S"
        yield label(f"{heel}°", across(heel), _PLOT_FOOT - 5.4, size=_SMALL, align=0.5)
    for tick in range(lowest, highest + 1):
        yield f"{_GRID if tick else _MUTED} RG {_PLOT_LEFT} {up(tick):.1f} m {across(last_heel):.1f} {up(tick):.1f} l S"
        yield label(f"{tick * step:g}", _PLOT_LEFT - 1.5, max(up(tick) - 1.6, _PLOT_FOOT), size=_SMALL, align=1.0)


class CaseDrawings:
    """Draws the cases of one stored result."""

    def __init__(self, document: Document, writer: SheetWriter) -> None:
        self._document, self._writer = document, writer
        self._outlines = dict(
            zip((room["name"] for room in document["rooms"]), document["drawing"]["rooms"], strict=True)
        )
        low, high = self._bounds = document["hull"]["bounds"]
        self._x = _scale(low[0], high[0], 0.0, WIDTH)
        self._y, self._z = _scale(low[1], high[1], _PLAN_FOOT, _VIEW), _scale(low[2], high[2], _PROFILE_FOOT, _VIEW)

    def _painted(self, outlines: Document, operator: str) -> Iterator[str]:
        for view, up in (("profile", self._z), ("plan", self._y)):
            for ring in outlines[view]:
                yield from (f"{self._x(x):.2f} {up(y):.2f} {'l' if n else 'm'}" for n, (x, y) in enumerate(ring))
                yield "h"
            if outlines[view]:
                yield operator

    def _breach(self, damage: Document) -> Iterator[str]:
        """Its extent in profile, and a bar along the side that it strikes."""
        aft, length = self._x(damage["aft"]), self._x(damage["forward"]) - self._x(damage["aft"])
        yield f"{_RED} RG {_RED} rg 0.5 w"
        if "height" in damage:
            foot = _PROFILE_FOOT if damage["lower_limit"] is None else self._z(damage["lower_limit"])
            yield f"{aft:.1f} {foot:.1f} {length:.1f} {self._z(damage['height']) - foot:.1f} re S"
        bars = {"port": _PLAN_FOOT + _VIEW + 0.3, "starboard": _PLAN_FOOT - 1.3}
        for side in bars.keys() & {damage["side"]} or bars:
            yield f"{aft:.1f} {bars[side]:.1f} {length:.1f} 1 re f"

    def _sketch(self, case: Case) -> Iterator[str]:
        record, drawing, shared = case.record, self._document["drawing"], self._writer.shared
        yield f"0.3 w {_MUTED} RG {_HULL} rg {shared('hull', self._painted(drawing['hull'], 'B'))}"
        yield f"0.15 w {_WATER} RG {_FLOODED} rg"
        yield from (shared(("room", name), self._painted(self._outlines[name], "B")) for name in record["flooded"])
        if record["heel"] is not None:
            aft, forward = drawing["marks"]
            start, end = (
                self._z(record["draught"] + record["trim"] * (corner[0] - 0.5 * (aft + forward)) / (forward - aft))
                for corner in self._bounds
            )
            yield f"q 0 {_PROFILE_FOOT - 1} {WIDTH} {_VIEW + 3} re W n 0.4 w 0 {start:.1f} m {WIDTH} {end:.1f} l S Q"
        yield from self._breach(max(case.damages, key=probability, default=record))

    def _curves(self, case: Case) -> Iterator[str]:
        stages, governing = case.stages, case.governing
        curves = {n: self._document["curves"][one["curve"]] for n, one in enumerate(stages) if one["curve"] is not None}
        if not curves:
            words = "No GZ curve: she floats at no heel."
            yield f"{_MUTED} rg {label(words, 0.5 * WIDTH, _PLOT_FOOT + 0.5 * _PLOT_HEIGHT, size=_SMALL, align=0.5)}"
            return
        levers = [gz for curve in curves.values() for gz in curve["gz"] if gz is not None]
        least, most = min(0.0, *levers), max(0.01, *levers)
        if all(stage["heel"] is not None for stage in stages):
            least = max(least, -most)  # a long fall before or after the range would flatten what counts
        step = _round_step(most - least)
        lowest, highest = math.floor(least / step + 0.1), math.ceil(most / step)
        last_heel = 10 * math.ceil(max(curve["step"] * (len(curve["gz"]) - 1) for curve in curves.values()) / 10)
        across = _scale(0.0, last_heel, _PLOT_LEFT, _PLOT_WIDTH)
        up = _scale(lowest * step, highest * step, _PLOT_FOOT, _PLOT_HEIGHT)
        if (worst := stages[governing])["heel"] is not None:
            start, end = across(abs(worst["heel"])), across(abs(worst["range_end"]))
            yield f"{_RANGE} rg {start:.1f} {_PLOT_FOOT} {end - start:.1f} {_PLOT_HEIGHT} re f"
            if worst["flooding_opening"]:
                yield f"{_RED} RG 0.6 w {end:.1f} {_PLOT_FOOT} m {end:.1f} {_PLOT_FOOT + _PLOT_HEIGHT} l S"
        frame = last_heel, step, lowest, highest
        yield self._writer.shared(frame, _axes(*frame))
        sides = {curve["side"] for curve in curves.values()}
        toward = "each stage's side" if len(sides) > 1 else "starboard" if 1 in sides else "port"
        yield f"{_MUTED} rg {label(f'GZ to {toward}', _PLOT_LEFT + 1.5, _PLOT_FOOT + _PLOT_HEIGHT - 4.5, size=_SMALL)}"
        yield f"q {_PLOT_LEFT} {_PLOT_FOOT} {_PLOT_WIDTH} {_PLOT_HEIGHT + 1} re W n 1 j"
        marks = []
        for place in sorted(curves, key=governing.__eq__):
            curve, pen = curves[place], "m"
            yield f"0.8 w {_INK} RG" if place == governing else f"0.3 w {_WATER} RG"
            points = []
            for n, gz in enumerate(curve["gz"]):
                if gz is not None:
                    points.append((across(n * curve["step"]), up(gz)))
                    yield f"{points[-1][0]:.1f} {points[-1][1]:.1f} {pen}"
                pen = "m" if gz is None else "l"
            yield "S"
            if len(stages) > 1:
                # Each number stands at another part of its curve, since the curves may all but coincide.
                x, y = points[len(points) * (place + 1) // (len(stages) + 1)]
                y = min(max(y + 1.2, _PLOT_FOOT + 1.0), _PLOT_FOOT + _PLOT_HEIGHT)
                marks.append(label(str(place + 1), x, y, size=_SMALL, align=0.5))
        yield f"Q {_INK} rg {' '.join(marks)}"

    def operators(self, case: Case, x: float, y: float) -> str:
        return " ".join([f"q 1 0 0 1 {x:.1f} {y:.1f} cm", *self._sketch(case), *self._curves(case), "Q"])
