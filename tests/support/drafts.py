"""Edit a ship file as the workbench does, without a page."""

from difflib import ndiff
from functools import partial

import pytest
from builders import ROOT

from pds.workbench.editing.draft import Draft
from pds.workbench.editing.walls import move_wall
from pds.workbench.snapshots import Model

EXAMPLES = sorted(path.parent.name for path in ROOT.glob("hulls/*/ship.toml"))


def example_draft(name):
    """Of the example itself, so it is never to be saved."""
    if name == "bulker":
        pytest.importorskip("rhino3dm")
    return Draft(ROOT / "hulls" / name / "ship.toml")


def model_of(draft):
    return Model.load(draft.path, draft.text, draft.content, draft.as_it_stands())


def move(draft, model, axis, at, to):
    draft.edit("the move", partial(move_wall, given=model.given, axis=axis, at=at, to=to, frames=model.frames))


def changed_lines(before, after):
    return [line for line in ndiff(before.splitlines(), after.splitlines()) if line[0] in "+-"]
