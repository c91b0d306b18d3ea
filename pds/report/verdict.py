"""The verdicts, decided once for the terminal and every report. Each standard's is apart from that of SOLAS."""

from typing import Literal, NamedTuple

from pds.documents import Document
from pds.report.findings import WITHHOLDS, finding_groups, mentions, named

Tone = Literal["good", "bad", "open", "withheld"]

NO_VERDICT, WITHHELD, FAILS, COMPLIES = "NO VERDICT", "VERDICT WITHHELD", "DOES NOT COMPLY", "COMPLIES"


class Verdict(NamedTuple):
    status: str
    tone: Tone
    reason: str

    @property
    def title(self) -> str:
        return f"{COMPLIES} with the requirements checked" if self.status == COMPLIES else self.status


def withheld_reason(judged: Document, what: str) -> str:
    return f"The {what} are met as modelled, but that may rest on {named(finding_groups(judged), WITHHOLDS)}."


def index_verdict(document: Document) -> Verdict:
    """Of the index with regulations 8 and 9.

    `reason` names the guesses or the requirements that are not met, or is a sentence on why the verdict is withheld.
    """
    missed = "; ".join(row["name"] for row in document["requirements"] if not row["met"])
    if document["guessed"]:
        return Verdict(NO_VERDICT, "open", ", ".join(document["guessed"]))
    if document.get("verdict") == "withheld":
        return Verdict(WITHHELD, "withheld", withheld_reason(document, "requirements"))
    if missed or not document["compliant"]:
        return Verdict(FAILS, "bad" if document["in_scope"] else "open", missed)
    return Verdict(COMPLIES, "good" if document["in_scope"] else "open", "")


def sampling_note(document: Document) -> str | None:
    if document["method"] != "sampled":
        return None
    zonal = "-" if document["A_zonal"] is None else f"{document['A_zonal']:.5f}"
    count, (low, high) = document["breaches"], document["A_interval"]
    return f"From {count} sampled breaches, A is {low:.5f} to {high:.5f} at 95 % confidence. The zonal A is {zonal}."


def standard_summary(standard: Document) -> Document:
    """A stored standard without its cases."""
    kept = ("standard", "title", "type", "compliant", "verdict", "findings", "extents", "notes", "unchecked")
    return {key: standard[key] for key in (*kept, "not_checked", "lacking") if key in standard} | {
        "conditions": list(standard["conditions"]),
        "case_count": len(standard["cases"]),
        "failed_cases": sum(not case["met"] for case in standard["cases"]),
        "not_met": list(dict.fromkeys(check["name"] for check in standard["criteria"] if not check["met"])),
    }


def standard_verdict(summary: Document, guessed: list[str]) -> Verdict:
    """`reason` says how much was tried, and whether the standard rests on unchecked figures."""
    count, failed, conditions = summary["case_count"], summary["failed_cases"], summary["conditions"]
    reason = f"{failed:,} of {count:,} cases fail" if failed else f"{count:,} of {count:,} cases pass"
    tried = ", ".join(conditions) if len(conditions) <= 6 else f"{len(conditions):,} conditions"
    reason += f". They were tried in {tried}." if 0 < failed < count else f", in {tried}."
    if failed:
        reason += f" Not met: {'; '.join(summary['not_met'])}."
    if summary["extents"] == ["the listed cases only"]:
        reason += " Only listed cases were tried."
    reason += "".join(f" NOT CHECKED: {item}." for item in summary.get("lacking", ()))
    if summary["unchecked"]:
        reason += " It rests on figures unchecked against the official text."
    reason += mentions(summary)
    if guessed:
        return Verdict(NO_VERDICT, "open", f"The ship file still holds guesses. {reason}")
    if summary.get("verdict") == "withheld":
        return Verdict(WITHHELD, "withheld", f"{withheld_reason(summary, 'criteria')} {reason}")
    return Verdict(COMPLIES, "good", reason) if summary["compliant"] else Verdict(FAILS, "bad", reason)


def standard_title(standard: Document) -> str:
    return str(standard["title"]) + (f", type {standard['type']}" if standard["type"] else "")
