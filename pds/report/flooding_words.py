"""A flooding in time, in words."""

from pds.documents import Document

MODEL = "The sea is calm, and the ship floats in equilibrium at every step: there is no dynamic roll."
_EVENTS = {
    "opening_under": "{} goes under",
    "door_collapses": "{} collapses",
    "room_full": "{} is full",
    "heel_15": "The heel passes 15°",
    "lost": "The ship {}",
}


def duration(seconds: float) -> str:
    """
    >>> duration(4.26), duration(747.9), duration(10_799.9)
    ('4.3 s', '12 min 28 s', '3 h 00 min')
    """
    if seconds < 59.95:
        return f"{seconds:.1f} s"
    if round(seconds) < 3600:
        return "{} min {:02} s".format(*divmod(round(seconds), 60))
    return "{} h {:02} min".format(*divmod(round(seconds / 60), 60))


def passages_in_words(names: list[str]) -> str:
    """
    >>> passages_in_words(["Door P", "Door S"]), passages_in_words(["Fan", "Door P", "Door S"])
    ('Door P + Door S', 'Fan + 2 in parallel')
    """
    return " + ".join(names) if len(names) < 3 else f"{names[0]} + {len(names) - 1} in parallel"


def event_in_words(event: Document) -> str:
    return _EVENTS[event["kind"]].format(event["name"])


def cause_in_words(document: Document) -> str:
    holes = [passage["room"] for passage in document["passages"] if passage["kind"] == "hole"]
    if document["damage"]:
        return f"damage {document['damage']}"
    return f"a hole in {holes[0]}" if len(holes) == 1 else f"{len(holes)} holes"


def outcome_in_words(document: Document) -> str:
    """
    >>> outcome_in_words({"outcome": "capsizes", "seconds": 95.0})
    'She CAPSIZES after 1 min 35 s'
    """
    outcome, time = document["outcome"], duration(document["seconds"])
    if outcome == "running":
        return f"She is STILL FLOODING when the time is up, after {time}"
    if outcome == "solver_failed":
        return f"THE SOLVER FAILED after {time}"
    return f"She {outcome if outcome == 'settles' else outcome.upper()} after {time}"
