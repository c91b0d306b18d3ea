"""What is looked up in a stored result: its conditions, and a damage's probability, barriers and decks."""

from functools import lru_cache

from pds.documents import Document


def blocks_of(damage: Document) -> list[tuple[list[int], list[int]]]:
    """The first and last barrier, and the first and last deck, of each span."""
    spans = [(span["barriers"], span["decks"]) for span in damage.get("spans", ())]
    return spans or [([damage["barrier"]] * 2, [damage["deck"]] * 2)]


def _run(noun: str, first: int, last: int) -> str:
    return f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"


@lru_cache(4096)
def _block_in_words(outer: int, inner: int, low: int, high: int) -> str:
    return f"{_run('barrier', outer, inner)} at {_run('deck', low, high)}"


def spans_in_words(damage: Document) -> list[str]:
    """One phrase for each span.

    >>> spans_in_words({"spans": [{"barriers": [1, 3], "decks": [2, 2]}]})
    ['barriers 1 to 3 at deck 2']
    """
    return [_block_in_words(*barriers, *decks) for barriers, decks in blocks_of(damage)]


def conditions_of(document: Document) -> dict[str, Document]:
    """Every condition under the name that damages give it: ds, dp, dl, then ds@1 and so on."""
    further = enumerate(document.get("further_trims", ()), start=1)
    return document["conditions"] | {
        f"{name}@{number}": row for number, trims in further for name, row in trims["conditions"].items()
    }


def probability(damage: Document) -> float:
    return damage["p"] * damage["r"] * damage["v"]


def whose_densities(document: Document) -> str:
    """Of a grounding index, in a few words."""
    own = len(document["own_densities"])
    if own == len(document["densities"]):
        return "the user's own"
    return "partly the user's own and partly from tankers" if own else "from tankers"
