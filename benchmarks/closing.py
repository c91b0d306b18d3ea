"""Load and close a million defective triangles."""

from pathlib import Path

import numpy as np

from benchmarks.bench import Bench
from benchmarks.measure import process, report
from benchmarks.ships import write_stl

LENGTH, HALF_BREADTH, DEPTH = 200.0, 15.0, 18.0
# The waterlines fill 5/6 of their rectangle, and the sections are half ellipses.
VOLUME = 5 / 6 * LENGTH * np.pi / 2 * HALF_BREADTH * DEPTH


def _patch(aft: float, fore: float, stations: int, points: int) -> np.ndarray:
    share, angle = np.meshgrid(np.linspace(aft, fore, stations), np.linspace(0, np.pi / 2, points), indexing="ij")
    y = HALF_BREADTH * (1 - share**5) * np.sin(angle)
    grid = np.stack([LENGTH * share, y, DEPTH * (1 - np.cos(angle))], axis=2)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, d), (b, c, d))])


def _write_spoilt_hull(path: Path) -> None:
    """A half without deck or transom, in two unmatched patches, with faces lost, doubled, flipped and jittered."""
    random = np.random.default_rng(0)
    triangles = np.concatenate([_patch(0.0, 0.5, 1001, 271), _patch(0.5, 1.0, 1001, 231)])
    triangles = random.permutation(triangles)
    triangles[:200] = triangles[200:400]
    triangles[::2] = triangles[::2, ::-1]
    write_stl(path, triangles + random.uniform(-0.001, 0.001, triangles.shape))


def measure(bench: Bench) -> None:
    path = bench.folder() / "spoilt.stl"
    _write_spoilt_hull(path)
    check = f"import sys, hydro; sys.exit(abs(hydro.load_hull(sys.argv[1]).volume / {VOLUME} - 1) > 1e-3)"
    usage = process(["-c", check, path])
    report("load and close a million defective triangles, whole process", usage.seconds, "s", 30)
    report("  its peak memory", usage.megabytes, "MB", 2000)
