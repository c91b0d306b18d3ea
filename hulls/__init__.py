"""The example ships that `floodline example` writes out."""

from collections.abc import Iterator
from pathlib import Path

__all__ = ["EXAMPLES", "copy_example", "example_files", "example_path"]

EXAMPLES: dict[str, str] = {
    "wfsv": "Wind farm service vessel, 73 m: special purpose ship with U-tanks, SOLAS 2009",
    "yacht": "Motor yacht, 92 m: intact, two-compartment and probabilistic checks",
    "coaster": "Tanker, 27 m: a cargo ship too short for SOLAS, with a named loading",
    "catamaran": "Passenger catamaran, 47 m: a hull from a table of offsets, SOLAS 2009",
    "ropax": "Ro-pax ferry, 130 m: vehicle deck and timed cross-flooding, SOLAS 2020",
    "cargo": "General cargo ship, 110 m: tanks and holds from meshes, the rest as remainders, SOLAS 2020",
    "bulker": "Bulk carrier, 92 m: one Rhino file of shell, bulkheads and decks; needs floodline[rhino]",
}


def _inputs(folder: Path, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for item in sorted(folder.iterdir(), key=lambda item: (item.name != "ship.toml", item.is_dir(), item.name)):
        # In a clone, an example's folder may also hold the results of running it.
        if item.name in ("tanks", "holds"):
            yield from _inputs(item, f"{item.name}/")
        elif item.name == "ship.toml" or (
            item.name.endswith((".stl", ".csv", ".3dm")) and not item.name.startswith(".")
        ):
            yield prefix + item.name, item.read_bytes()


def example_files(name: str) -> dict[str, bytes]:
    """The ship file of one example and the files that it names, as relative path -> content.

    >>> sorted(example_files("wfsv"))
    ['hull.stl', 'ship.toml']
    >>> sorted(example_files("catamaran"))
    ['offsets.csv', 'ship.toml']
    """
    return dict(_inputs(example_path(name).parent))


def copy_example(name: str, folder: Path) -> list[Path]:
    """Write an example's files to a folder, and return their paths. A file that is there and differs is refused."""
    from hydro.errors import InputError
    from hydro.io.files import refuse_unwritable, write_together

    files = {folder / file: content for file, content in example_files(name).items()}
    refuse_unwritable(files)
    for path, content in files.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == content):
            raise InputError(f"{path}: it exists and differs from the example. Choose another folder.")
    write_together({path: content for path, content in files.items() if not path.exists()})
    return list(files)


def example_path(name: str) -> Path:
    """The ship file of an example, where it is installed. To edit one, copy it with `floodline example`.

    Args:
        name: wfsv, yacht, coaster, catamaran, ropax, cargo or bulker.

    Returns:
        The path of its ship file.

    Raises:
        InputError: If there is no such example.

    Examples:
        >>> example_path("wfsv").name
        'ship.toml'
    """
    if name not in EXAMPLES:
        from hydro import InputError  # only here, so that listing the examples loads no numerics

        raise InputError(f"There is no example named {name!r}. Choose from: {', '.join(EXAMPLES)}.")
    return Path(__file__).parent / name / "ship.toml"
