"""What can be swept, over which range by default, and the sweep itself."""

import math
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pds
from hydro.errors import InputError
from pds.documents import Document
from pds.studies.planes import SAME_PLANE
from pds.workbench.editing.draft import Content
from pds.workbench.editing.walls import NOUNS, Wall, frame_at, move_wall, set_value
from pds.workbench.snapshots import Model
from pds.workbench.worker import Progress

_ON_SCREEN = 6.6, 7.5  # inches: the shape of its place in the dialog
_MOST_FRAMES = 4  # in one step
_EACH_WAY = 4  # steps from the ship's own value


@dataclass(frozen=True)
class Subject:
    """A wall, or else a parameter. `key` is what `sweep` varies, and `span` is its from, to and step."""

    key: str
    label: str
    value: float
    span: tuple[str, str, str]
    wall: Wall | None = None

    def take(self, content: Content, model: Model, value: float) -> None:
        """Give the ship one of the values, in the style in which the file is typed."""
        if self.wall:
            move_wall(content, model.given, self.wall.axis, self.wall.at, value, model.frames)
        else:
            set_value(content, content["parameters"], self.key, value, model.frames)


def round_span(at: float, low: float, high: float) -> tuple[str, str, str]:
    """Round steps from `at`, which stay clear of both ends.

    >>> round_span(4.6, 1.2, 7.0)
    ('2.6', '6.6', '0.5')
    """
    rough = (high - low) / (2 * _EACH_WAY)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = unit * max(factor for factor in (1, 2, 5) if factor * unit <= rough * (1 + 1e-9))
    down, up = (min(_EACH_WAY, max(0, math.floor(room / step - 0.25))) for room in (at - low, high - at))
    return f"{round(at - down * step, 9):z.10g}", f"{round(at + up * step, 9):z.10g}", f"{step:g}"


def _span_of(wall: Wall, model: Model) -> tuple[str, str, str]:
    first, last = model.ship.hull.bounds[:, "xyz".index(wall.axis)].tolist()
    low = min(wall.at, first if wall.low is None else max(wall.low, first))
    high = max(wall.at, last if wall.high is None else min(wall.high, last))
    frames = [frame for frame in model.frames if wall.axis == "x" and low + SAME_PLANE < frame[1] < high - SAME_PLANE]
    if len(frames) < 3:
        return round_span(wall.at, low, high)
    own = min(range(len(frames)), key=lambda place: abs(frames[place][1] - wall.at))
    step = max(1, min(_MOST_FRAMES, len(frames) // (3 * _EACH_WAY)))
    down, up = (min(_EACH_WAY, room // step) for room in (own, len(frames) - 1 - own))
    return f"#{frames[own - down * step][0]}", f"#{frames[own + up * step][0]}", str(step)


def subjects_of(model: Model) -> list[Subject]:
    subjects = []
    for wall in model.walls:
        frame = frame_at(model.frames, wall.at) if wall.axis == "x" else None
        label = f"{NOUNS[wall.axis].capitalize()} at {wall.axis} = {wall.at:g} m" + f" ({frame})" * bool(frame)
        subjects.append(Subject(f"{wall.axis}@{wall.at:.10g}", label, wall.at, _span_of(wall, model), wall))
    spans = {(one.wall.axis, round(one.value, 3)): one.span for one in subjects if one.wall}
    for name in model.content.get("parameters", {}):
        value = model.given.number(name)
        planes = ((limit.axis, round(limit.position, 3)) for limit in model.given.limits if limit.typed == name)
        reach = 0.5 * abs(value) or 1.0
        span = next((spans[plane] for plane in planes if plane in spans), None)
        span = span or round_span(value, value - reach, value + reach)
        subjects.append(Subject(name, f"Parameter {name} = {value:g}", value, span))
    return subjects


def swept(path: Path, key: str, values: str, progress: Progress) -> tuple[Document, dict[str, bytes]]:
    """The study, and its files by their endings. Its journal goes with its folder, even if it is cancelled."""
    from pds.report.charts.studies import plot_of
    from pds.studies.documents import sweep_document
    from pds.studies.folder import study_csv

    try:
        passing = TemporaryDirectory(prefix=".sweep-", dir=path.parent)
    except OSError as error:
        remedy = "Copy the ship to a folder that you can write to."
        raise InputError(f"{path.parent}: a sweep cannot keep its rows here ({error.strerror}). {remedy}") from error
    with passing as folder:
        document = sweep_document(pds.sweep(path, {key: values}, folder=folder, progress=progress))
    return document, {".csv": study_csv(document), ".png": plot_of(document, _ON_SCREEN)}
