"""Choose the objects of a drawing by their layers, and say what was left out."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from hydro.checks import METRES_PER_UNIT
from hydro.errors import InputError, suggest
from hydro.readers.names import best_name
from hydro.readers.surface import Mark, ReadOptions, Surface


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


def _aliases(path: str) -> set[str]:
    """A layer answers to its own name, and to the name or path of each layer above it."""
    parts = _key(path).split("::")
    return {*parts, *("::".join(parts[:end]) for end in range(1, len(parts) + 1))}


def is_within(path: str, layer: str) -> bool:
    return _key(layer) in _aliases(path)


def _depth(path: str, keys: Collection[str]) -> int:
    """How far down a layer's path the last of some names lies, or 0."""
    parts = _key(path).split("::")
    ends = (end for end, part in enumerate(parts, start=1) if part in keys or "::".join(parts[:end]) in keys)
    return max(ends, default=0)


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"'{name}' ({count:,})" for name, count in counts.most_common(12)) + ", ..." * (len(counts) > 12)


class LayerChoice:
    """All visible layers, or those asked for. A hidden layer that is asked for by its own name is read.

    A layer to be skipped is left out, unless it is asked for as closely.
    """

    def __init__(self, options: ReadOptions, visible: dict[str, bool]) -> None:
        self._wanted = {_key(name): name for name in options.layers or ()}
        self._named = options.named
        known = set().union(*map(_aliases, visible))
        skipped = {_key(name): name for name in options.skip_layers or ()}
        for key, name in (self._wanted | skipped).items():
            if key not in known:
                raise InputError(f"it has no layer '{name}'. {suggest(name, visible)}")
        self._left_out = {_key(path) for path in visible if _depth(path, skipped) > _depth(path, self._wanted)}
        self._hidden = self._left_out | {
            _key(path)
            for path, shown in visible.items()
            if not shown and not {_key(path), _key(path).rpartition("::")[2]} & self._wanted.keys()
        }
        self._read: Counter[str] = Counter()
        self._skipped: Counter[str] = Counter()

    def is_hidden(self, layer: str) -> bool:
        return _key(layer) in self._hidden

    def is_wanted(self, layer: str) -> bool:
        return not self._wanted or not self._wanted.keys().isdisjoint(_aliases(layer))

    def takes(self, layer: str, *, hidden: bool, wanted: bool) -> bool:
        """Record an object that has a surface, and say whether to read it."""
        if _key(layer) in self._left_out:
            return False
        if wanted:
            (self._skipped if hidden else self._read)[layer] += 1
        return wanted and not hidden

    def surface(
        self,
        pieces: list[tuple[str, str, np.ndarray]],
        metres_per_unit: float | None,
        notes: list[str],
        marks: Sequence[Mark] = (),
    ) -> Surface:
        """Each piece has its layer, its name and its triangles."""
        if not self._read:
            hidden = f" Hidden ones are on the layers {_listed(self._skipped)}." if self._skipped else ""
            where = " on the layers asked for" if self._wanted else " on the layers left to it" * bool(self._left_out)
            raise InputError(f"it has no visible surface or mesh{where}.{hidden} Show the hull, or name its layers.")
        if self._skipped:
            notes.append(f"Skipped hidden objects on the layers {_listed(self._skipped)}.")
        if len(self._read) > 1 and not (self._wanted or self._named):
            notes.append(f"Read the objects on the layers {_listed(self._read)}. If some are not hull, give `layers`.")
        whole = Surface.of([piece[1:] for piece in pieces])
        triangles = whole.triangles
        units = next((name for name, metres in METRES_PER_UNIT.items() if metres == metres_per_unit), None)
        if metres_per_unit is not None and units is None:
            notes.append(f"The file's unit is {metres_per_unit:g} m. It was converted: give `origin` in metres.")
            triangles, units = triangles * metres_per_unit, "m"
            marks = [mark._replace(at=tuple(np.multiply(mark.at, metres_per_unit).tolist())) for mark in marks]
        layers = tuple(layer for layer, _, _ in pieces)
        return replace(whole, triangles=triangles, units=units, notes=tuple(notes), layers=layers, marks=tuple(marks))


def chosen_by_name(surface: Surface, options: ReadOptions) -> Surface:
    """The objects whose names are the layers asked for, in a format that has no layers."""
    names, counts = zip(*surface.objects or [("", len(surface.triangles))], strict=True)
    if not any(names):
        raise InputError("it has no layers or names to choose by. Export the hull and the structure as a file each.")
    # A name such as "Shell" was dropped as an exporter's, so it stands for the objects that have none.
    blank = next((name for name in (*(options.layers or ()), *(options.skip_layers or ())) if not best_name(name)), "")
    names = tuple(name or blank for name in names)
    choice = LayerChoice(options, dict.fromkeys(filter(None, names), True))
    taken = [choice.takes(name, hidden=False, wanted=choice.is_wanted(name)) for name in names]
    objects = tuple(one for one, is_taken in zip(surface.objects, taken, strict=True) if is_taken)
    return replace(surface, triangles=surface.triangles[np.repeat(taken, counts)], objects=objects)
