"""Bulkheads and decks as loose surfaces: arrays of (n, 3, 3) triangles."""

import numpy as np


def strip(first, second):
    """The ruled surface between two rows of points."""
    a, b = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    return np.concatenate([np.stack([a[:-1], a[1:], b[1:]], 1), np.stack([a[:-1], b[1:], b[:-1]], 1)])


def drawn_along(axis, line, span):
    """A line of points, given by their other two coordinates, drawn along an axis."""
    return strip(*(np.insert(np.asarray(line, dtype=float), axis, end, axis=1) for end in span))


def bulkhead(x, y=(-11, 11), z=(-1, 11)):
    return drawn_along(2, [(x, y[0]), (x, y[1])], z)


def longitudinal(y, x=(-1, 101), z=(-1, 11)):
    return drawn_along(2, [(x[0], y), (x[1], y)], z)


def deck(z, x=(-1, 101), y=(-11, 11)):
    return drawn_along(1, [(x[0], z), (x[1], z)], y)


def circle(x, y, radius, sides=48, start=0.0):
    angles = start + np.linspace(0, 2 * np.pi, sides + 1)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])
