"""What the name of a layer, or of a file, says that it holds."""

import re
import unicodedata
from typing import Literal

Role = Literal["shell", "structure", "neither"]

# English; German and Dutch; the Nordic languages; the Romance ones; Polish, Croatian and Turkish; Russian.
# The first that matches wins: "Deck stiffeners" are no deck, and "Hull bulkheads" no shell.
_WORDS: tuple[tuple[Role, str, str], ...] = (
    (
        "neither",
        r"outfit\w*|stiff\w*|brackets?|beams?|frames?|webs?|pillars?|stanchions?|rail\w*|bulwarks?|pip(e|es|ing)"
        r"|equip\w*|furniture|machinery|engines?|cranes?|masts?|rudders?|propellers?|stairs?|ladders?|doors?|windows?"
        r"|drawings?|2 d|dim|dims|dimensions?|text|notes?|annotations?|grid|construction|nwt|non ?(wt|\w*tight)"
        r"|deck ?house|water|waterplane|sea"
        r"|ausrustung|\w*steifen?|spant\w*|zeichnung\w*|uitrusting|verstijv\w*|tekening\w*|dec?k(s?haus|huis)"
        r"|utrustning|utstyr|udrustning|stivere?|tegning\w*|ritning\w*|varustelu|jaykist\w*"
        r"|armement|raidisseurs?|lisses|dessins?|refuerzos?|cuadernas?|allestimento|rinforzi|disegn[oi]|reforcos?"
        r"|wyposazenie|usztywnienia|oprema|donatım|набор|насыщение|чертеж\w*",
        "艤装|舾装|防撓|加强筋|图纸|図面|의장|보강재|도면",
    ),
    (
        "structure",
        r"\w*bulkheads?|\w{0,3}(bhd|blkhd|bkhd)s?|\w*decks?|dks?|tank ?tops?"
        r"|(inner|double) ?(bottom|hull|side|skin|shell)s?"
        r"|hoppers?|trunks?|casings?|flats|platforms?|subdivision|watertight|wt"
        r"|\w*schott(e|en)?|\w*schot|\w*dek(ken)?|(innen|doppel)boden|tankdecke"
        r"|\w*skott?(er)?|\w*(dekk|dæk|dack)|tanktopp|\w*laipio\w*|\w*kansi|kannet"
        r"|cloisons?|ponts?|mamparos?|cubiertas?|parati[ae]|pont[ei]|anteparas?|conves(es)?"
        r"|(doble|doppio|duplo) f[ou]ndo"
        r"|grodz(ie)?|pokład\w*|pregrad[ae]|palub[ae]|perde\w*|guverte\w*|переборк\w*|палуб\w*",
        "隔壁|甲板|舱壁|艙壁|内底|격벽|갑판",
    ),
    (
        "shell",
        r"\w*hulls?|shell\w*|skin|bottom|sides?|topsides?|transom|bow|stern|stem|keel|skeg|bilge|bulb"
        r"|rumpf|aussenhaut|spiegel|romp|huid|casco|skrog|skrov|runko|laidoitus"
        r"|coque|borde|carene|carena|forro|scafo|fasciame|kadłub|poszycie|trup|oplata|tekne|govde|корпус|обшивка",
        "外板|船体|船體|船壳|船殻|선체|외판",
    ),
)


def role_of(layer: str) -> Role | None:
    """By the layer's own name, or else by those above it. All that lies under outfit or drawings is neither.

    >>> [role_of(name) for name in ("Hull::WT_BHD_12", "Außenhaut", "Deck stiffeners", "2D::Decks", "Layer 01")]
    ['structure', 'shell', 'neither', 'neither', None]
    """
    roles = [_role_of_part(part) for part in reversed(layer.split("::"))]
    return "neither" if "neither" in roles else next(filter(None, roles), None)


def _role_of_part(name: str) -> Role | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    words = " ".join(re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFC", plain))).replace("water tight", "wt")
    # "Bulkhead at frame 12" names a place, and no frame.
    words = re.sub(r"\b(frame|spant) \d+|engine room", "", words)
    for role, whole_words, anywhere in _WORDS:
        if re.search(rf"\b({whole_words})\b|{anywhere}", words):
            return role
    return None
