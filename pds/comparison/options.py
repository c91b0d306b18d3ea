"""The options of a comparison, read from the text in which a user gives them."""

from typing import Any

from hydro.errors import InputError


def pairs(option: str, texts: list[str] | None, example: str) -> dict[str, str]:
    parts = [text.rpartition("=") for text in texts or ()]
    for (key, _, value), text in zip(parts, texts or (), strict=True):
        if not (key.strip() and value.strip()):
            raise InputError(f"{option} {text}: write it as in {option} {example}.")
    return {key.strip(): value.strip() for key, _, value in parts}


def tolerances_in(texts: list[str] | None) -> dict[str, float]:
    given = pairs("--tolerance", texts, "s=0.01")
    try:
        return {key: float(value) for key, value in given.items()}
    except ValueError:
        raise InputError("--tolerance: give a number with a decimal point, as in --tolerance s=0.01.") from None


def conditions_in(conditions: list[str] | None) -> dict[str, Any]:
    """The settings `condition` and `condition_names`."""
    plain = [text for text in conditions or () if "=" not in text]
    if len(plain) > 1:
        raise InputError(f"--condition: both {plain[0]} and {plain[1]} are given. Give one, or write THEIRS=NAME.")
    renamed = pairs("--condition", [text for text in conditions or () if "=" in text], "INI1=ds")
    return {"condition": plain[0] if plain else None, "condition_names": renamed}
