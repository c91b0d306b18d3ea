"""The rows of the page's tables: the file's own cells, some results beside them, and which cells are at fault."""

from collections.abc import Iterator
from typing import Any

from hydro.errors import InputError
from pds.report.style import limit_words, number
from pds.workbench.editing.draft import Content
from pds.workbench.editing.sheets import OTHER, Row, Sheet, cell_text, choices_of, rows_of
from pds.workbench.session import Session

_RESULTS = {
    "rooms": ("Volume m³", "Index lost"),
    "conditions": ("Draught m", "Displacement t", "KM m", "GM m", "KG m"),
    "parameters": ("Comes to",),
}
_WIDTHS = {
    "Name": 150,
    "Key": 210,
    "Purpose": 112,
    "Kind": 112,
    "Value": 150,
    "Permeability": 90,
    "Mirror": 54,
    "Valve": 58,
}
_LIMITS = 2, 6  # the first of a room's columns of limits, and their number
COSTLIEST = [
    {"title": "Damage", "width": 160},
    *({"title": title, "width": 84, "isNumber": True} for title in ("Costs A", "p·r·v", "s", "Heel °")),
    {"title": "Limited by", "width": 220},
    {"title": "Rooms", "width": 200, "isWide": True},
]


def columns_of(sheet: Sheet) -> list[dict[str, Any]]:
    """The file's columns come first, so that their numbers are the sheet's."""
    own = [
        {
            "title": column.title,
            "width": _WIDTHS.get(
                column.title,
                126 if column.kind == "text" or column.path == OTHER else max(64, 7 * len(column.title) + 14),
            ),
            "choices": ["yes", "no"] if column.kind == "flag" else list(column.choices),
            "isWide": column.path == OTHER,
            "namesRoom": sheet.head != "rooms" and "room" in column.title.lower(),
        }
        for column in sheet.columns
    ]
    results = _RESULTS.get(sheet.head, ())
    return own + [
        {"title": title, "width": max(64, 7 * len(title) + 14), "isNumber": True, "isResult": True} for title in results
    ]


def _rooms_of(row: Row, session: Session) -> list[str]:
    known, name = session.model.ship.arrangement.room_numbers if session.model else {}, str(row.values.get("name"))
    return [name] if name in known else [name + side for side in (" P", " S") if name + side in known]


def _results(sheet: Sheet, row: Row, session: Session) -> list[str]:
    found: list[str] = []
    if (model := session.model) and sheet.head == "rooms" and (names := _rooms_of(row, session)):
        numbers = [model.ship.arrangement.room_numbers[name] for name in names]
        loss = max(session.detailed.losses[n] for n in numbers) if session.detailed else None
        found = [number(model.ship.arrangement.rooms[numbers[0]].solid.volume, 1), number(loss, 4)]
    elif model and sheet.head == "conditions":
        loading = model.ship.conditions[row.key].loading
        found = [
            number(loading.draught),
            number(loading.displacement, 1),
            *map(number, (loading.kmt, loading.gm, loading.kg)),
        ]
    elif model and sheet.head == "parameters":
        found = [number(model.given.file.parameters.get(row.key))]
    return found or [""] * len(_RESULTS.get(sheet.head, ()))


def _cells(sheet: Sheet, row: Row) -> list[str]:
    cells = [cell_text(sheet, row, column) for column in sheet.columns]
    if _is_mesh(row):
        cells[_LIMITS[0]] = f"Edit its shape in {row.source}"
    elif row.source:
        cells[-1] = f"Edit it in {row.source}"
    return cells


def _is_mesh(row: Row) -> bool:
    return bool(row.source and row.open_paths)


def _faulty(sheet: Sheet, rows: list[Row], session: Session) -> Iterator[tuple[str, list[int]]]:
    """The cells that differ from the last good file. A message that names some of their rows or keys narrows them."""
    model, problem = session.model, session.problem or ""
    good = {row.key: _cells(sheet, row) for row in rows_of(sheet, model.content, model.given.document)} if model else {}
    unchanged, changed = set(map(tuple, good.values())), {}
    for row in rows:
        if tuple(cells := _cells(sheet, row)) not in unchanged:
            before = good.get(row.key, [None] * len(cells))
            changed[row.key] = [n for n, (now, was) in enumerate(zip(cells, before, strict=True)) if now != was]
    names = {row.key: str(row.values.get("name")) for row in rows}
    marks = ("'{}'", "'{} P'", "'{} S'", f"{sheet.head}.{{}}", "{}:")
    named = [key for key in changed if any(mark.format(names[key]) in problem for mark in marks)]
    for key in named or (changed if model else ()):
        keyed = [n for n in changed[key] if any(f"{mark}{sheet.columns[n].path[0]}" in problem for mark in (", ", "."))]
        yield key, keyed or [n for n in changed[key] if n or len(changed[key]) == 1]


def _content(session: Session) -> Content:
    try:
        return session.opened.content
    except InputError:
        return session.model.content if session.model else {}


def sheet_rows(sheet: Sheet, session: Session) -> list[dict[str, Any]]:
    rows = list(rows_of(sheet, _content(session), session.model.given.document if session.model else {}))
    faulty = dict(_faulty(sheet, rows, session)) if session.problem else {}
    return [
        {
            "key": row.key,
            "cells": _cells(sheet, row) + _results(sheet, row, session),
            "open": [row.open_paths is None or column.path in row.open_paths for column in sheet.columns],
            "table": None if _is_mesh(row) else row.source.rsplit(", row ", 1)[0],
            "span": _LIMITS if _is_mesh(row) else None,
            "choices": choices_of(sheet, row),
            "rooms": _rooms_of(row, session) if sheet.head == "rooms" else [],
        }
        | ({"bad": faulty[row.key], "problem": session.problem} if row.key in faulty else {})
        for row in rows
    ]


def costliest_rows(session: Session) -> list[dict[str, Any]]:
    return [
        {
            "key": damage["name"],
            "damage": {"name": damage["name"]},
            "cells": [
                damage["name"],
                *(number(value, 5) for value in (damage["cost"], damage["p"] * damage["r"] * damage["v"])),
                number(damage["s"], 4),
                number(damage["heel"], 1),
                limit_words(damage),
                ", ".join(damage["rooms"]),
            ],
        }
        for damage in (session.detailed.costliest if session.detailed else ())
    ]
