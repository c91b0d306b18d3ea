"""Whether the parts of a well-typed stored result agree, so that no report shows a verdict that its rows deny."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from pds.documents import Document, is_grounding
from pds.documents.lookup import conditions_of, probability

_ROUNDING = 1e-8
_AT_EQUILIBRIUM = ("heel", "draught", "trim", "gm", "gz_max_heel", "range_end", "range_ended_by")

Checks = Iterator[tuple[str, bool]]


def _is_position(value: object, items: list[Document]) -> bool:
    return isinstance(value, int) and 0 <= value < len(items)


def _layout(document: Document) -> Checks:
    rooms, zones, drawing = document["rooms"], document["zones"], document["drawing"]
    names = {room["name"] for room in rooms}
    yield "hull.bounds", all(low < high for low, high in zip(*document["hull"]["bounds"], strict=True))
    yield "rooms", len(names) == len(rooms)
    yield "connections", all(names.issuperset(connection["rooms"]) for connection in document["connections"])
    yield "zones", all(zone["zone"] == n and zone["aft"] < zone["forward"] for n, zone in enumerate(zones, start=1))
    yield "drawing.hull", bool(drawing["hull"]["profile"] and drawing["hull"]["plan"])
    yield "drawing.rooms", len(drawing["rooms"]) == len(rooms)
    yield "drawing.sections", [cut["zone"] for cut in drawing["sections"]] == [zone["zone"] for zone in zones]
    for key in ("plans", "sections"):
        yield f"drawing.{key}", all(_is_position(part["room"], rooms) for cut in drawing[key] for part in cut["rooms"])
    yield "drawing.barriers", all(barrier["zone"] <= len(zones) for barrier in drawing["barriers"])
    yield "drawing.wind_profile", len(drawing["wind_profile"]) not in (1, 2)
    yield "drawing.marks", drawing["marks"][0] < drawing["marks"][1]
    yield "drawing.waterlines", drawing["waterlines"].keys() == conditions_of(document).keys()
    yield "drawing.waterlines", all(aft[0] < forward[0] for aft, forward in drawing["waterlines"].values())
    for number, curve in enumerate(document.get("curves", ())):
        known = all(_is_position(opening, document["openings"]) for opening, _ in curve["openings"])
        yield f"curves[{number}]", known and curve["side"] != 0 and any(gz is not None for gz in curve["gz"])


def _cases(document: Document) -> Checks:
    rooms, conditions = {room["name"] for room in document["rooms"]}, conditions_of(document)
    openings = {None, *(opening["name"] for opening in document["openings"])}

    def is_sound(state: Document) -> bool:
        curve = state.get("curve")
        return (
            rooms.issuperset(state["rooms"])
            and openings.issuperset(state[key] for key in ("limiting_opening", "flooding_opening", "lowest_opening"))
            and len({state[key] is None for key in _AT_EQUILIBRIUM}) == 1
            and (state["lowest_opening"] is None) == (state["opening_freeboard"] is None)
            and (curve is None or _is_position(curve, document["curves"]))
        )

    names = {damage["name"] for damage in document["damages"]}
    yield "damages", len(names) == len(document["damages"])
    yield "costliest", names.issuperset(damage["name"] for damage in document["costliest"])
    for key in ("damages", "costliest", "prescribed_damages"):
        for number, case in enumerate(document[key]):
            filling = [room for stage in case["stages"] for pool in stage["filling"] for room in pool["rooms"]]
            yield (
                f"{key}[{number}]",
                case["condition"] in conditions
                and rooms.issuperset([*case["flooded"], *case["full_tanks"], *filling])
                and all(map(is_sound, [case, *case["stages"]]))
                and (not case["stages"] or case["governing_stage"] in {stage["name"] for stage in case["stages"]})
                and (key == "prescribed_damages" or case["first_zone"] <= case["last_zone"] <= len(document["zones"])),
            )


def _spans(document: Document) -> Checks:
    for key in ("damages", "costliest"):
        for number, damage in enumerate(document[key]):
            if spans := damage.get("spans"):
                parts = [[span[factor][1] - span[factor][0] for factor in "rv"] for span in spans]
                errors = (
                    sum(r * v for r, v in parts) - damage["r"] * damage["v"],
                    sum(v for _, v in parts) - damage["v"],
                )
                yield (
                    f"{key}[{number}].spans",
                    max(map(abs, errors)) < _ROUNDING
                    and all(span[run][0] <= span[run][1] for span in spans for run in ("barriers", "decks"))
                    and max((span["barriers"][1], span["decks"][1]) for span in spans)
                    == (damage["barrier"], damage["deck"]),
                )


def _review(judged: Document, is_met: bool, guessed: list[str], place: str = "") -> Checks:
    """A result may hold neither `verdict` nor `findings`, but never one alone."""
    withholding = [finding for finding in judged.get("findings", ()) if finding["withholds"]]
    verdict = "withheld" if guessed or (is_met and withholding) else "complies" if is_met else "fails"
    yield f"{place}compliant", judged["compliant"] == (verdict == "complies")
    yield f"{place}verdict", judged.get("verdict") == (verdict if "findings" in judged else None)
    yield f"{place}findings", all(is_met and not finding["accepted"] for finding in withholding)


def _verdict(document: Document) -> Checks:
    sums: dict[tuple[str, str], float] = defaultdict(float)
    for damage in document["damages"]:
        sums[damage["condition"], damage["side"]] += probability(damage) * damage["s"]
    counts = Counter(damage["condition"] for damage in document["damages"])
    for name, row in conditions_of(document).items():
        errors = [row[side] - sums[name, side] for side in ("port", "starboard")]
        errors.append(row["A"] - 0.5 * (row["port"] + row["starboard"]))
        yield f"the index at {name}", max(map(abs, errors)) < _ROUNDING and counts[name] == row["damage_count"]
    for index in (document, *document["further_trims"]):
        yield "A", abs(index["A"] - sum(row["weight"] * row["A"] for row in index["conditions"].values())) < _ROUNDING
    needs = document["requirements"]
    yield "requirements", all(need["met"] == (need["actual"] >= need["required"]) for need in needs)
    is_whole = document.get("A_interval") is not None and {"breaches", "A_zonal"} <= document.keys()
    yield "method", document["method"] != "sampled" or is_whole
    judged = (document.get("A_interval") or [document["A"]])[0]
    yield "A_interval", judged <= document["A"]
    yield "requirements", (judged, document["R"]) in {(need["actual"], need["required"]) for need in needs}
    yield from _review(document, all(need["met"] for need in needs), document["guessed"])
    yield "compliant", not document["compliant"] or all(case["met"] for case in document["prescribed_damages"])
    index_met = all(need["met"] for need in needs if need["regulation"] == "6.1")
    yield "index_compliant", document["index_compliant"] == index_met


def _follows(check: Document) -> bool:
    """Whether a criterion's margin and status are those of its figures."""
    actual, required, margin = check["actual"], check["required"], None
    if actual is not None and required is not None:
        margin = actual - required if check["relation"] == "at_least" else required - actual
    met = margin is not None and margin >= 0.0
    return (check["margin"], check["met"], check["status"]) == (margin, met, "pass" if met else "fail")


def _standards(document: Document) -> Checks:
    rooms = {room["name"] for room in document["rooms"]}
    for number, standard in enumerate(document.get("standards", ())):
        place, cases, criteria = f"standards[{number}]", standard["cases"], standard["criteria"]
        conditions = standard["conditions"].keys()
        yield f"{place}.conditions", conditions == {case["condition"] for case in cases}
        for position, case in enumerate(cases):
            checks, weather = case["criteria"], case.get("weather") or {}
            yield (
                f"{place}.cases[{position}]",
                rooms.issuperset([*case["rooms"], *case["full_tanks"]])
                and all(map(_follows, checks))
                and case["met"] == all(check["met"] for check in checks)
                and any(check["name"] == case["governing"] for check in checks)
                and (case["heel"] is None) == (case["range_end"] is None)
                and len(case.get("heels", ())) == len(case.get("gz", ()))
                and len(weather.get("heels", ())) == len(weather.get("gz", ())),
            )
        missed = {check["name"] for case in cases for check in case["criteria"] if not check["met"]}
        yield f"{place}.criteria", all(_follows(check) and check["condition"] in conditions for check in criteria)
        yield f"{place}.criteria", missed == {check["name"] for check in criteria if not check["met"]}
        yield from _review(standard, not missed, document["guessed"], f"{place}.")
        yield f"{place}.findings", ("findings" in standard) == ("findings" in document)


def _floodwater(document: Document) -> Iterator[tuple[str, bool]]:
    """Each place, and whether it agrees with the rest. Just the stages that have an equilibrium have a state."""
    if not (water := document.get("floodwater")):
        return
    states = water["states"]
    for key in ("rooms", "openings"):
        yield "floodwater.states", all(row[0] < len(document[key]) for state in states for row in state[key])
    for key in ("damages", "prescribed_damages"):
        yield f"floodwater.{key}", len(water[key]) == len(document[key])
        for place, (numbers, damage) in enumerate(zip(water[key], document[key], strict=False)):
            afloat = [stage["heel"] is not None for stage in damage["stages"] or [damage]]
            is_known = all(number is None or number < len(states) for number in numbers)
            yield f"floodwater.{key}[{place}]", is_known and afloat == [number is not None for number in numbers]


def _grounding(document: Document) -> Checks:
    damages, (low, high), losses = document["damages"], document["A_interval"], document["losses"]
    yield "verdict", document.get("verdict") == "withheld" and not document["compliant"]
    yield "findings", "findings" in document and not any(finding["withholds"] for finding in document["findings"])
    yield "damages", len(damages) == document["damage_count"] <= document["struck"] <= document["breaches"]
    for name, row in document["conditions"].items():
        earned = sum(damage["probability"] * damage[f"s_{name}"] for damage in damages)
        yield f"the index at {name}", abs(row["A"] - earned) < _ROUNDING
    yield "A", abs(document["A"] - sum(row["weight"] * row["A"] for row in document["conditions"].values())) < _ROUNDING
    yield "A_interval", low - _ROUNDING <= document["A"] <= high + _ROUNDING
    for key in ("by_position", "by_length", "by_penetration"):
        yield f"losses.{key}", abs(1.0 - document["A"] - sum(band["loss"] for band in losses[key])) < _ROUNDING
    pairs = zip(document["costliest"], damages, strict=False)
    yield "costliest", all(damage.items() <= costly.items() for costly, damage in pairs)


def first_disagreement(document: Document) -> str | None:
    """The first place that does not fit the rest."""
    own = (_grounding,) if is_grounding(document) else (_cases, _spans, _verdict, _standards, _floodwater)
    parts = (_layout, *own)
    return next((place for part in parts for place, holds in part(document) if not holds), None)
