"""Take the GUESS comments out of a first ship file, as its values become the ship's own."""

import re
import tomllib
from collections.abc import Collection, Iterator

_STRING = r'"(?:[^"\\]|\\.)*"'
_MARKED = re.compile(rf'(?P<setting>(?P<key>{_STRING}|[\w-]+) *=(?:{_STRING}|[^"#])*?) *# GUESS(: .*)?')
# How the comments start that stand on lines of their own, by the guess that they explain.
_EXPLANATIONS = {
    "conditions": ("# The draughts are ", "# GM puts G at "),
    "rooms": ("# Evenly spread bulkheads, from", "# The space that the meshes leave, divided at"),
}
_HEADING = ("# Every value marked GUESS is made up", "# and take its word out of `guessed`")


def _word(table: str, key: str) -> str:
    if table.startswith("[hull]"):
        return "origin" if key == "origin" else "perpendiculars"
    if table.startswith("[[rooms]]"):
        return "rooms" if re.search(r"^x *=", table, re.MULTILINE) else "purposes" if key == "purpose" else "placement"
    return "purposes" if table.startswith("[rooms.purposes]") else table[1:].partition("]")[0]


def _lines(table: str, guessed: Collection[str], given: Collection[str]) -> Iterator[str]:
    settled = [start for word, starts in _EXPLANATIONS.items() if word not in guessed for start in starts]
    needless = (*settled, *(() if guessed else _HEADING))
    name = re.search(rf"^name *= *({_STRING})", table, re.MULTILINE)
    for line in table.split("\n"):
        if found := _MARKED.fullmatch(line):
            subject = name[1] if name and found["key"] == "purpose" else found["key"]
            is_given = next(iter(tomllib.loads(f"{subject} = 0"))) in given
            yield found["setting"] if is_given or _word(table, found["key"]) not in guessed else line
        elif not line.startswith(needless):
            yield line


def without_settled_comments(text: str, guessed: Collection[str], given: Collection[str] = ()) -> str:
    r"""Only the marks of what is still `guessed` stay. `given` are keys, or rooms for their purposes, that lose theirs.

    >>> without_settled_comments("[hull]\norigin = [0, 0, 1]  # GUESS: moved\nap = 0  # GUESS", ["perpendiculars"])
    '[hull]\norigin = [0, 0, 1]\nap = 0  # GUESS'
    """
    tables = re.split(r"^(?=\[)", text, flags=re.MULTILINE)
    return "".join("\n".join(_lines(table, guessed, given)) for table in tables)
