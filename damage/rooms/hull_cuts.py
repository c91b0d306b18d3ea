"""Take from the hull what is not buoyant: cranes, masts, a moonpool, a deckhouse that is not tight."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from manifold3d import Manifold

from damage.rooms import films
from damage.rooms.cutting import bounds_of
from damage.rooms.regions import Box, Shape, is_drawn
from hydro.cache import kept
from hydro.errors import InputError
from hydro.hull import Hull
from hydro.repair.log import counted, figure, place
from hydro.solid import Solid

_MOST_PLACES = 5


def _idle(hull: Hull, tools: Sequence[Manifold]) -> Iterator[str]:
    for number, tool in enumerate(tools, start=1):
        if (hull.manifold ^ tool).volume() <= 1e-9 * hull.volume:
            yield (
                f"Shape {number} of hull.subtract takes nothing from the hull, which lies at {place(hull.bounds)}. "
                "Check its limits, which are in metres."
            )


def _loose(hull: Hull, bodies: list[Manifold]) -> Iterator[str]:
    if loose := bodies[len(hull.manifold.decompose()) :]:
        places = "; ".join(f"{figure(body.volume())} m³ at {place(bounds_of(body))}" for body in loose[:_MOST_PLACES])
        yield (
            f"hull.subtract leaves {counted(len(loose), 'part')} apart from the hull, which stay buoyant: {places}. "
            "If they are not, widen the shapes."
        )


@kept()
def _left_of(hull: Hull, shapes: Sequence[Shape]) -> tuple[Solid, tuple[str, ...]]:
    film, tools = films.film_thickness(hull.bounds), [shape.solid(hull.bounds) for shape in shapes]
    knives = films.union(tools)
    left = hull.manifold - knives
    if any(map(is_drawn, shapes)) and not left.is_empty():
        left = films.without_films(left, hull.manifold, Box().solid(hull.bounds) - knives, film)
    bodies = films.thick_parts(left, film)
    if not bodies:
        raise InputError("it leaves nothing of the hull. An axis that a shape leaves out has no limits: give some.")
    return Solid.from_boolean(films.union(bodies)), (*_idle(hull, tools), *_loose(hull, bodies))


def cut_hull(hull: Hull, shapes: Sequence[Shape]) -> Hull:
    """The hull less some shapes, and less the films that the cuts leave."""
    solid, doubts = _left_of(hull, shapes)
    note = f"Cut {figure(hull.volume - solid.volume)} m³ from the hull, as hull.subtract asks."
    return replace(
        hull,
        vertices=solid.vertices,
        faces=solid.faces,
        repairs=(*hull.repairs, note),
        routine=(*hull.routine, note),
        warnings=(*hull.warnings, *doubts),
    )
