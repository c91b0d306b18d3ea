"""A round-bilge, transom-stern hull from a few numbers: the generator of the examples' meshes.

The port side is one grid of frames, each running from the keel round the bilge and up the side to the
centre of the deck. Aft, a frame is the midship section lifted and narrowed. Forward, each of its points
follows its own waterline to the stem, so the frames lean with the stem and the last one is the stem itself.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import trimesh
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

Array = NDArray[np.float64]
# A value at the baseline, at the draught and at the deck.
ByHeight = tuple[float, float, float]


class Section(NamedTuple):
    """A straight floor, a round bilge and an upright side."""

    half_breadth: float
    bilge_radius: float
    deadrise: float = 0.0  # across the half breadth
    keel: float = 0.0  # z on the centreline


class Run(NamedTuple):
    """The afterbody, which turns the midship section into the transom."""

    transom: Section
    transom_x: float
    taper_start_x: float
    buttocks_start_x: float


class Entrance(NamedTuple):
    """The forebody, with waterlines y = (1 - u^fullness)^sharpness for u from 0 at the shoulder to 1 at the stem."""

    shoulder_x: ByHeight
    stem_x: ByHeight
    fullness: ByHeight
    sharpness: ByHeight  # over 1 gives a hollow entrance, under 1 a round nose


class Panels(NamedTuple):
    """How finely the hull is meshed, round a frame and along the ship."""

    bottom: int = 2
    bilge: int = 7
    side: int = 9
    aft: int = 14
    parallel: int = 2
    forward: int = 22


@dataclass(frozen=True)
class Monohull:
    """The lines of a hull with a level deck, in metres."""

    depth: float
    draught: float
    midship: Section
    run: Run
    entrance: Entrance
    panels: Panels = field(default_factory=Panels)

    def mesh(self) -> trimesh.Trimesh:
        """The closed hull. The starboard triangles are the mirror images of the port ones."""
        grid = self.port_side().round(4)  # to 0.1 mm, so that points which should meet are equal
        a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
        port = np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, d), (b, c, d))])
        triangles = np.concatenate([port, port[:, ::-1] * [1, -1, 1]]) + 0.0  # adding 0 turns -0.0 into 0.0
        vertices, index = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
        faces = index.reshape(-1, 3)
        # Panels collapse to triangles or lines at the transom's centre, the forefoot and the stem head.
        distinct = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
        return trimesh.Trimesh(vertices, faces[distinct], process=False)

    def port_side(self) -> Array:
        """Points by frame and by place on the frame, closed by the transom aft and the deck above."""
        run, panels = self.run, self.panels
        frames = [self._aft_frame(x) for x in np.linspace(run.transom_x, run.buttocks_start_x, panels.aft + 1)]
        frames += list(np.linspace(frames[-1], self._forward_frame(0.0), panels.parallel, endpoint=False)[1:])
        # Closer frames toward the stem, where the waterlines turn fastest.
        frames += [self._forward_frame(1 - t**1.5) for t in np.linspace(1, 0, panels.forward + 1)]
        shell = np.array(frames)
        grid = np.concatenate([shell, shell[:, -1:] * [1, 0, 1]], axis=1)
        transom_centre = np.broadcast_to([run.transom_x, 0, (run.transom.keel + self.depth) / 2], grid[:1].shape)
        return np.concatenate([transom_centre, grid])

    def _outline(self, section: Section) -> tuple[Array, Array]:
        """y and z of a section, from the keel to the deck edge."""
        half_breadth, radius, deadrise, keel = section
        panels = self.panels
        flat = half_breadth - radius
        angle = np.linspace(0, np.pi / 2, panels.bilge + 1)
        y = np.r_[np.linspace(0, flat, panels.bottom, endpoint=False), flat + radius * np.sin(angle)]
        z = np.r_[np.zeros(panels.bottom), radius * (1 - np.cos(angle))]
        z = z + keel + deadrise * y / half_breadth
        side = np.linspace(z[-1], self.depth, panels.side + 1)[1:]
        return np.r_[y, np.full(panels.side, half_breadth)], np.r_[z, side]

    def _aft_frame(self, x: float) -> Array:
        """A frame of the run or the parallel body."""
        run = self.run
        along = max(0.0, (run.buttocks_start_x - x) / (run.buttocks_start_x - run.transom_x))
        rise = along**2 * (2.4 - 1.4 * along)  # leaves the baseline level and flattens again at the transom
        taper = max(0.0, (run.taper_start_x - x) / (run.taper_start_x - run.transom_x)) ** 2.5
        change = np.subtract(run.transom, self.midship) * [taper, rise, rise, rise]
        y, z = self._outline(Section(*(change + self.midship)))
        return np.column_stack([np.full_like(y, x), y, z])

    def _forward_frame(self, u: float) -> Array:
        """A frame of the forebody, the share `u` of the way from the shoulder to the stem."""
        entrance = self.entrance
        y, z = self._outline(self.midship)
        shoulder = self._parabola(entrance.shoulder_x, z)
        narrowing = (1 - u ** self._parabola(entrance.fullness, z)) ** self._parabola(entrance.sharpness, z)
        return np.column_stack([shoulder + u * (self._stem(z) - shoulder), y * narrowing, z])

    def _parabola(self, values: ByHeight, z: Array) -> Array:
        return Polynomial.fit([0, self.draught, self.depth], values, 2)(z)

    def _stem(self, z: Array) -> Array:
        """x of the stem: a round forefoot, tangent to the keel, under a rake that grows toward the deck."""

        def terms(height: Array) -> Array:
            return np.column_stack([np.ones_like(height), np.sqrt(height), height**3])

        heights = np.array([0, self.draught, self.depth])
        return terms(z) @ np.linalg.solve(terms(heights), np.array(self.entrance.stem_x))
