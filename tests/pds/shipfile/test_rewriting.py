"""Rewriting a ship file changes what was edited, and nothing else."""

import copy
import tomllib

import pytest
from builders import ROOT
from drafts import EXAMPLES, changed_lines
from hypothesis import given, settings
from hypothesis import strategies as st

from pds.shipfile.rewriting import rewritten

TEXTS = {name: (ROOT / "hulls" / name / "ship.toml").read_text(encoding="utf-8") for name in EXAMPLES}
INTERLEAVED = """\
name = 'Barge'  # her name

[conditions.ds]
draught = 5.00

# About A
[[rooms]]
name = "A"
x = [0, 1_0]  # aft

# About the vent
[[openings]]
name = "Vent"
at = [
    1,  # x
    2,
    3,
]

# ---- Forward

# About B
[[rooms]]
name = "B"
note = '''
[[rooms]]
# no comment
'''

[[rooms.add]]
x = [1, 2]

[conditions.dl]
draught = 4

# About C
[[rooms]]
name = "C"
permeability.ds = 0.7
"""
INLINE = """\
hull = { file = "hull.stl", ap = 0 }  # the hull
rooms = [
    # About A
    { name = "A", x = [0, 10] },  # aft
    # About B
    { name = "B", x = [10, 20] },  # middle
    # About C
    { name = "C", x = [20, 30] },  # forward
]
rules.edition = "solas-2020"  # dotted
"""
LAYOUTS = TEXTS | {"interleaved": INTERLEAVED, "inline": INLINE}
VALUES = st.text(max_size=8) | st.booleans() | st.integers(-(10**9), 10**9) | st.floats(allow_nan=False, width=32)


def edited(text, change):
    content = tomllib.loads(text)
    change(content)
    result = rewritten(text, content)
    assert tomllib.loads(result) == content
    return result


def places(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield from places(value) if isinstance(value, dict | list) else [(node, key)]


def comments(text):
    return [line[line.index("# ") :] for line in text.splitlines() if "# " in line]


@pytest.mark.parametrize("name", LAYOUTS)
@settings(max_examples=8)
@given(data=st.data())
def test_another_value_changes_one_line_and_no_comment(name, data):
    text, content = LAYOUTS[name], tomllib.loads(LAYOUTS[name])
    node, key = data.draw(st.sampled_from([place for place in places(content) if place[1] != "note"]))
    node[key] = data.draw(VALUES.filter(lambda value: value not in (node[key], float("inf"), float("-inf"))))
    result = rewritten(text, content)
    assert tomllib.loads(result) == content
    assert sum(old != new for old, new in zip(text.split("\n"), result.split("\n"), strict=True)) == 1
    assert all(comment in result for comment in comments(text))


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_room_that_is_added_and_removed_leaves_no_trace(name):
    text, content = LAYOUTS[name], tomllib.loads(LAYOUTS[name])
    for row in (0, 1, len(content["rooms"])):
        more = copy.deepcopy(content)
        more["rooms"].insert(row, {"name": "New", "x": ["#1", 2.5]})
        longer = rewritten(text, more)
        assert tomllib.loads(longer) == more
        assert all(line[0] == "+" for line in changed_lines(text, longer))
        assert rewritten(longer, content) == text


@pytest.mark.parametrize("text", [INTERLEAVED, INLINE], ids=["interleaved", "inline"])
@pytest.mark.parametrize("row", range(3))
def test_a_removed_room_leaves_the_comments_of_the_others(text, row):
    result = edited(text, lambda content: content["rooms"].pop(row))
    own = {f"# About {'ABC'[row]}", ("# aft", "# middle", "# forward")[row], "# no comment"}
    assert [one for one in comments(result) if one not in own] == [one for one in comments(text) if one not in own]


def test_a_new_room_does_not_come_between_a_room_and_its_comment():
    result = edited(INTERLEAVED, lambda content: content["rooms"].insert(2, {"name": "New"}))
    assert '# About C\n[[rooms]]\nname = "C"' in result


def test_a_new_key_stays_above_the_next_heading():
    result = edited(INTERLEAVED, lambda content: content["openings"][0].update(room="A"))
    assert ']\nroom = "A"\n\n# ---- Forward' in result


@pytest.mark.parametrize("name", LAYOUTS)
def test_tables_and_keys_come_and_go(name):
    def add(content):
        content.update(ducts=[{"name": "Duct", "rooms": ["A", "B"]}], guessed=["rooms"], extra={"a b": 1})
        content["rooms"][0]["extra"] = {"ds": True}

    text = LAYOUTS[name]
    original = tomllib.loads(text)
    result = rewritten(edited(text, add), original)
    assert tomllib.loads(result) == original
    assert comments(result) == comments(text)


def test_a_file_with_no_last_line_end_gets_none():
    assert rewritten("[a]\nb = 1", {"a": {"b": 2}}) == "[a]\nb = 2"


def test_true_is_not_one():
    assert rewritten("a = 1\n", {"a": True}) == "a = true\n"
