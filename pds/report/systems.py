"""Regulation 8-1 in words and rows, for the terminal and every report."""

from pds.documents import Document

TITLE = "Systems after flooding"
SYSTEM_HEADINGS = ("*System", "*Works while these stay dry", "*Lost with one compartment", "Availability", "With s")
COMPARTMENT_HEADINGS = ("*Flooded", "*Water also reaches", "*Systems lost")
METHOD = (
    "Each room is flooded in turn, in every condition, with all that the water reaches by connections and by openings "
    "under water. Availability is the share of the index's damages, by p·r·v, that leave a set of the system's rooms "
    'dry, and "With s" counts each of them by its s. No rule sets a limit on these two.'
)


def scope(document: Document) -> str:
    return {
        True: "Regulation 8-1 applies to this ship.",
        False: "Regulation 8-1 does not apply to this ship, so the verdict leaves her systems aside.",
        None: "She is judged by regulation 8-1, for the ship file does not give her main vertical zones.",
    }[document["systems"]["applies"]]


def system_rows(document: Document) -> list[list[str]]:
    return [
        [
            system["name"],
            "; or ".join(", ".join(rooms) for rooms in system["sets"]),
            ", ".join(system["lost_with"]) or "never",
            f"{system['availability']:.4f}",
            f"{system['availability_surviving']:.4f}",
        ]
        for system in document["systems"]["systems"]
    ]


def compartment_rows(document: Document) -> list[list[str]]:
    return [
        [
            one["room"],
            ", ".join(room for room in one["wet"] if room != one["room"]) or "-",
            (", ".join(one["lost"]) or "none") if one["floats"] else "all, for the ship is lost",
        ]
        for one in document["systems"]["compartments"]
    ]


def failing(document: Document, part: str) -> list[int]:
    """The rows of "systems" or "compartments" in which a system is lost."""
    return [row for row, one in enumerate(document["systems"][part]) if one.get("lost") or one.get("lost_with")]
