"""Binary glTF (GLB): a scene of named, placed meshes."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hydro.errors import InputError
from hydro.readers.content import read_content
from hydro.readers.layers import LayerChoice
from hydro.readers.names import best_name
from hydro.readers.nesting import Member, check_blocks
from hydro.readers.polygons import placed
from hydro.readers.surface import ReadOptions, Surface, check_triangle_count

_COMPONENTS = {5120: "<i1", 5121: "<u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_COMPRESSIONS = {"KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"}
_Z_UP = np.array([[1.0, 0.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]])
_AXES = "glTF is in metres with y up. It was turned to z up, as CAD programs do; `forward` and `up` apply after that."


def _matrix(node: dict[str, Any]) -> np.ndarray:
    if "matrix" in node:
        return np.array(node["matrix"], dtype=float).reshape(4, 4).T
    x, y, z, w = node.get("rotation", (0.0, 0.0, 0.0, 1.0))
    cross = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2.0 * w * cross + 2.0 * cross @ cross) * node.get("scale", 1.0)
    matrix[:3, 3] = node.get("translation", 0.0)
    return matrix


def _repeats(node: dict[str, Any]) -> dict[str, int]:
    return node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {}).get("attributes", {})


@dataclass(frozen=True, eq=False)
class Instance:
    """A mesh where a node puts it. `path` holds the names of the nodes from the root down to that one."""

    path: tuple[str, ...]
    mesh_name: str
    primitives: list[dict[str, Any]]
    matrix: np.ndarray


class Scene:
    def __init__(self, glb: bytes) -> None:
        length = int.from_bytes(glb[12:16], "little")
        self._json = json.loads(glb[20 : 20 + length])
        self._binary = memoryview(glb)[28 + length :]
        if _COMPRESSIONS.intersection(self._json.get("extensionsRequired", ())):
            raise InputError("its meshes are compressed. Export it again without Draco or meshopt compression.")

    def _stored(self, source: dict[str, Any], count: int, width: int, component: int) -> np.ndarray:
        view, kind = self._json["bufferViews"][source["bufferView"]], np.dtype(_COMPONENTS[component])
        if "uri" in self._json["buffers"][view["buffer"]]:
            raise InputError("its meshes are stored outside the file's own data. Export one self-contained GLB file.")
        data = self._binary[view.get("byteOffset", 0) :][: view["byteLength"]]
        steps = (view.get("byteStride") or width * kind.itemsize, kind.itemsize)
        return np.ndarray((count, width), kind, data, source.get("byteOffset", 0), steps)

    def values(self, index: int, width: int) -> np.ndarray:
        """The rows of an accessor."""
        accessor = self._json["accessors"][index]
        count, component = accessor["count"], accessor["componentType"]
        check_triangle_count(count // 3)
        if "bufferView" in accessor:
            rows = self._stored(accessor, count, width, component)
        else:
            rows = np.zeros((count, width), _COMPONENTS[component])
        if sparse := accessor.get("sparse"):
            changed = self._stored(sparse["indices"], sparse["count"], 1, sparse["indices"]["componentType"])
            rows = rows.copy()
            rows[changed[:, 0]] = self._stored(sparse["values"], sparse["count"], width, component)
        return np.maximum(rows / np.iinfo(rows.dtype).max, -1.0) if accessor.get("normalized") else rows

    def at_corners(self, primitive: dict[str, Any], attribute: str) -> np.ndarray:
        """The (n, 3, 3) positions or normals at the corners of a primitive's triangles, in the mesh's own axes."""
        rows = self.values(primitive["attributes"][attribute], 3)
        order = self.values(primitive["indices"], 1)[:, 0] if "indices" in primitive else np.arange(len(rows))
        if primitive.get("mode", _TRIANGLES) != _TRIANGLES:
            k = np.arange(len(order) - 2)
            steps = (k, k + 1 + k % 2, k + 2 - k % 2) if primitive["mode"] == _STRIP else (k + 1, k + 2, 0 * k)
            order = order[np.stack(steps, axis=1)]
        return rows[order.reshape(-1, 3)].astype(float)

    def _copies(self, node: dict[str, Any]) -> Iterator[np.ndarray]:
        """Where a node repeats its mesh, within the node's own axes."""
        given = _repeats(node)
        widths = {"TRANSLATION": 3, "ROTATION": 4, "SCALE": 3}
        columns = {key.lower(): self.values(given[key], width) for key, width in widths.items() if key in given}
        for row in zip(*columns.values(), strict=True) if columns else [()]:
            yield _matrix(dict(zip(columns, row, strict=True)))

    def _solid(self, node: dict[str, Any]) -> list[dict[str, Any]]:
        primitives = self._json["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []
        return [part for part in primitives if part.get("mode", _TRIANGLES) in (_TRIANGLES, _STRIP, _FAN)]

    def count(self, primitives: list[dict[str, Any]]) -> int:
        """The triangles of some primitives, without reading them."""
        total = 0
        for part in primitives:
            corners = self._json["accessors"][part.get("indices", part["attributes"]["POSITION"])]["count"]
            total += max(0, corners // 3 if part.get("mode", _TRIANGLES) == _TRIANGLES else corners - 2)
        return total

    def _members(self, nodes: tuple[int, ...], all_read: bool) -> Iterator[Member]:
        for node in (self._json["nodes"][index] for index in nodes):
            if triangles := self.count(self._solid(node)):
                copies = max((self._json["accessors"][row]["count"] for row in _repeats(node).values()), default=1)
                yield Member(triangles if all_read else 1, copies=copies)
            if node.get("children") or not triangles:
                yield Member(block=tuple(node.get("children", ())))

    def instances(self, all_read: bool = True) -> Iterator[Instance]:
        """The meshes that have triangles, in the file's order. Their triangles count only if all will be read."""
        roots = (self._json.get("scenes") or [{}])[self._json.get("scene", 0)].get("nodes", [])
        check_blocks(tuple(roots), lambda nodes: self._members(nodes, all_read))
        pending: list[tuple[int, tuple[str, ...], np.ndarray]] = [(index, (), np.eye(4)) for index in roots[::-1]]
        while pending:
            index, path, matrix = pending.pop()
            node = self._json["nodes"][index]
            path, matrix = (*path, str(node.get("name", ""))), matrix @ _matrix(node)
            pending += [(child, path, matrix) for child in node.get("children", [])[::-1]]
            solid = self._solid(node)
            for copy in self._copies(node) if solid else ():
                yield Instance(path, str(self._json["meshes"][node["mesh"]].get("name", "")), solid, matrix @ copy)


def _surface(scene: Scene, options: ReadOptions) -> Surface:
    instances, notes = list(scene.instances(all_read=not options.layers)), [_AXES]
    several = len(instances) > 1
    # Floodline's own export holds the rooms too, and their walls lie on the shell.
    if several and instances[0].path == ("Ship", "Hull") and not (options.layers or options.named):
        instances = instances[:1]
        notes.append("Only the node 'Hull' was read: the others were taken for its rooms. `layers` chooses otherwise.")
    layers = ["::".join(filter(None, instance.path)) for instance in instances]
    choice = LayerChoice(options, dict.fromkeys(layers, True))
    taken = [
        (instance, layer)
        for instance, layer in zip(instances, layers, strict=True)
        if choice.takes(layer, hidden=False, wanted=choice.is_wanted(layer))
    ]
    check_triangle_count(sum(scene.count(instance.primitives) for instance, _ in taken))
    pieces = []
    for instance, layer in taken:
        triangles = np.concatenate([scene.at_corners(primitive, "POSITION") for primitive in instance.primitives])
        name = best_name(instance.path[-1], instance.mesh_name, *instance.path[-2::-1])
        pieces.append((layer, name, placed(triangles, _Z_UP @ instance.matrix)))
    return replace(choice.surface(pieces, 1.0, notes), routine=(_AXES,), may_hold_several=several)


def read(path: Path, options: ReadOptions) -> Surface:
    content = read_content(path)
    if content[:8] != b"glTF\x02\0\0\0":
        raise InputError("it is not binary glTF 2.0. Export it again as GLB.")
    if int.from_bytes(content[8:12], "little") > len(content):
        raise InputError("it is shorter than its header says, so it is cut short. Export it again.")
    try:
        return _surface(Scene(content), options)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"it is damaged ({type(error).__name__}: {error!s:.100}). Export it again.") from error
