"""`report.html`: one file that works offline. Templates write its text, and its scripts draw from packed data."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pds.documents import Document
from pds.documents.lookup import conditions_of
from pds.report import systems
from pds.report.chapters import chapters
from pds.report.findings import bearing_groups, mentions
from pds.report.html import summaries
from pds.report.html.packing import pack
from pds.report.html.summaries import FILTERS
from pds.report.verdict import index_verdict, sampling_note

__all__ = ["render_html", "render_plain_page", "render_scripted_page"]


class PageSection(NamedTuple):
    """`key` is its anchor, and names its template in templates/sections."""

    key: str
    title: str


SECTIONS = (
    PageSection("summary", "Summary"),
    PageSection("arrangement", "Arrangement"),
    PageSection("diagrams", "SFAC and P1S"),
    PageSection("losses", "Lost index"),
    PageSection("damages", "Damages"),
    PageSection("prescribed", "Regulations 8 and 9"),
    PageSection("systems", systems.TITLE),
    PageSection("inputs", "Inputs"),
    PageSection("record", "Program and files"),
)
_STYLES = ("page", "diagrams")
# They share one scope, in this order.
_SCRIPTS = (
    "elements",
    "plotting",
    "data",
    "ship",
    "arrangement",
    "diagrams",
    "tables",
    "working",
    "curve",
    "standards",
    "case",
    "start",
)


def _joined(folder: str, names: tuple[str, ...], suffix: str) -> str:
    return "\n".join((files(__name__) / folder / f"{name}.{suffix}").read_text(encoding="utf-8") for name in names)


_FETCH_NOTHING = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _policy(script: str) -> str:
    """The browser may run this one script, and fetch nothing."""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return f"{_FETCH_NOTHING}; script-src 'sha256-{digest}'"


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters.update(FILTERS)
    return templates


def render_plain_page(template: str, **values: object) -> bytes:
    """A page in the report's style that runs no script."""
    style = Markup(_joined("styles", ("page",), "css"))
    page = _templates().get_template(template).render(values, style=style, policy=_FETCH_NOTHING)
    return page.encode(errors="replace")


def render_scripted_page(template: str, styles: tuple[str, ...], scripts: tuple[str, ...], **values: object) -> bytes:
    """A page that may run these scripts and no other."""
    script = '"use strict";\n' + _joined("scripts", scripts, "js")
    parts = {"style": Markup(_joined("styles", styles, "css")), "script": Markup(script), "policy": _policy(script)}
    return _templates().get_template(template).render(values | parts).encode(errors="replace")


def render_html(document: Document) -> bytes:
    """The report of a stored result, in UTF-8."""
    zone_losses = summaries.zone_losses(document)
    standards = chapters(document)
    return render_scripted_page(
        "page.html",
        _STYLES,
        _SCRIPTS,
        result=document,
        sections=[section for section in SECTIONS if section.key != "systems" or "systems" in document],
        systems=systems,
        verdict=index_verdict(document),
        findings=bearing_groups(document),
        mentions=mentions(document),
        sampling=sampling_note(document),
        chapters=standards,
        conditions=conditions_of(document),
        zone_losses=zone_losses,
        cause_losses=summaries.cause_losses(document),
        group_shares=summaries.group_shares(document),
        data=pack(document, zone_losses, standards),
    )
