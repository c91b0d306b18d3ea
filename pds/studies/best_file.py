"""Write the best layout as a ship file, with the original's comments and order."""

import contextlib
import itertools
import os
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from hydro.errors import FloodlineError, InputError, errors_in
from hydro.io.files import refuse_unwritable, seen_from, write_atomically
from hydro.io.text import decode
from pds.index.attained import attained_index
from pds.shipfile.assembly import load_ship, read_ship_file
from pds.shipfile.overrides import apply_overrides
from pds.shipfile.parsing import read_document
from pds.shipfile.rewriting import rewritten
from pds.shipfile.room_meshes import MeshRoom
from pds.shipfile.tables.inlining import FRAME_LIST, frame_source, names_frame_list, read_with_tables, with_frame_source
from pds.studies.handles import PLANE, GivenShip, Handle
from pds.studies.inputs import TABLES, layered, named_files
from pds.studies.variants import Variant
from pds.values.fields import as_list

_SAME_INDEX = 1e-6


@dataclass(frozen=True)
class Rewrite:
    given: GivenShip
    handles: list[Handle]
    best: Variant

    def overrides(self) -> dict[str, Any]:
        """What has not moved stays as it was typed, unless it would follow something that has."""
        given, best = self.given, self.best
        still = {t.key for one in self.handles if best.values[one.name] == one.given for t in one.targets}
        every = layered(given.overrides, best.overrides)
        moved = layered(given.overrides, {key: value for key, value in best.overrides.items() if key not in still})
        with contextlib.suppress(InputError):
            if read_ship_file(given.path, moved)[0] == read_ship_file(given.path, every)[0]:
                return moved
        return every

    def renamed(self, name: str) -> str:
        """A plane is named by its position, so its name in [optimise] moves with it."""
        plane = PLANE.fullmatch(name)
        if plane is None or "," in name:
            return name
        keys = self.given.handle(name).targets
        handle = next((one for one in self.handles if one.targets == keys), None)
        return name if handle is None else f"{plane[1]}@{self.best.values[handle.name]:.10g}"


def is_file_name(target: Path) -> bool:
    return target.suffix.casefold() == ".toml"


def refuse_unusable(original: Path, target: Path) -> None:
    """`target` is a folder, or the name of a new ship file."""
    if is_file_name(target) and os.path.lexists(target):
        raise InputError(f"{target}: it exists and is not overwritten. Give --out another name, or a folder.")
    try:
        refuse_unwritable([target if is_file_name(target) else target / f"{original.stem}-optimised.toml"])
    except InputError as error:
        raise InputError(f"{error} --out DIR says where the best ship file goes.") from None


def _relocated(folder: Path, original: Path, name: str) -> str:
    if Path(name).is_absolute() or folder.resolve() == original.parent.resolve():
        return name
    return seen_from(folder, original.parent / name)


def _plain(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _plain(item) for key, item in node.items() if item is not None}
    return list(map(_plain, node)) if isinstance(node, list | tuple) else node


def _with_meshes_as_typed(rooms: list[Any], relocated: list[Any], relocate: Callable[[str], str]) -> Iterator[Any]:
    """The rooms of a `meshes` become that one table again, unless one of them was changed."""
    pairs = zip(rooms, relocated, strict=True)
    for _, group in itertools.groupby(pairs, lambda pair: id(getattr(pair[0], "source", pair[0]))):
        own, moved = zip(*group, strict=True)
        if all(isinstance(room, MeshRoom) and room == room.given for room in own):
            source = own[0].source
            patterns = [relocate(pattern.replace("\\", "/")) for pattern in as_list(source["meshes"])]
            shapes = {key: moved[0][key] for key in ("add", "subtract", "then") if key in source}
            yield source | shapes | {"meshes": patterns if isinstance(source["meshes"], list) else patterns[0]}
        else:
            yield from moved


def _content(rewrite: Rewrite, folder: Path, notes: list[str]) -> dict[str, Any]:
    path, overrides = rewrite.given.path, rewrite.overrides()
    typed, content = read_document(path)[0], read_with_tables(path, overrides).content
    files = {key: _relocated(folder, path, name) for key, name in named_files(path, overrides).items()}
    tables = {head: files.pop(f"{head}.file") for head in TABLES if f"{head}.file" in files}
    frames = files.pop(f"{FRAME_LIST}.file", None)
    moved = apply_overrides(content, files)
    if isinstance(content.get("rooms"), list):
        moved["rooms"] = list(
            _with_meshes_as_typed(content["rooms"], moved["rooms"], partial(_relocated, folder, path))
        )
    content = _plain(moved)
    if frames and any(key.startswith(FRAME_LIST) and not names_frame_list(key) for key in overrides):
        notes.append(f"The frames of {Path(frames).name} are written out in the new ship file, since they changed.")
    elif frames:
        source = (frame_source(with_frame_source(typed, overrides)) or {}) | {"file": frames}
        content["frames"]["positions"] = source if len(source) > 1 else frames
    for head, name in tables.items():
        if any(key.partition(".")[0] == head for key in overrides):
            notes.append(f"The {head} of {Path(name).name} are written out in the new ship file, since they changed.")
        else:
            content[head] = name if isinstance(typed[head], str) else typed[head] | {"file": name}
    if free := content.get("optimise", {}).get("free"):
        with contextlib.suppress(InputError):
            content["optimise"]["free"] = {rewrite.renamed(name): bounds for name, bounds in free.items()}
    return content


def _claim(original: Path, target: Path) -> Path:
    """Make an empty file under a name that nothing has."""
    if is_file_name(target):
        refuse_unusable(original, target)
        target.touch(exist_ok=False)
        return target
    for number in itertools.count(1):
        path = target / f"{original.stem}-optimised{'' if number == 1 else f'-{number}'}.toml"
        with contextlib.suppress(FileExistsError):
            path.touch(exist_ok=False)
            break
    return path


def save(rewrite: Rewrite, target: Path) -> tuple[Path, list[str]]:
    """The new file, which has been run and gives the best layout's A, and what to say about it."""
    original, folder = rewrite.given.path, target.parent if is_file_name(target) else target
    notes = ["The values given by --set are written into the new ship file."] if rewrite.given.overrides else []
    with errors_in(original):
        text = rewritten(decode(original.read_bytes())[0], _content(rewrite, folder, notes))
    heading = f"# Written by floodline optimise from {original.name!r}.\n"
    draft = folder / f".{secrets.token_hex(4)}.part"
    write_atomically(draft, (heading + text).encode())
    try:
        attained = attained_index(load_ship(draft)).attained
        if abs(attained - (rewrite.best.attained or 0.0)) > _SAME_INDEX:
            raise FloodlineError(
                f"the new ship file gives A = {attained:.6f}, not {rewrite.best.attained:.6f}, and was not kept. "
                f"This is a fault in Floodline. The best values were {dict(rewrite.best.values)}."
            )
        return draft.replace(_claim(original, target)), notes
    finally:
        draft.unlink(missing_ok=True)
