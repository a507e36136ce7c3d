"""Verdicts and reports as HTML. A user's text is escaped, or typeset from its tree."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import Any

from ._native import typeset

_STYLE = """<style>
.crackfront td, .crackfront th { text-align: left !important; vertical-align: baseline }
.crackfront .term { display: inline-block }
.crackfront .bar { border-top: .06em solid }
.crackfront .times { hyphenate-character: "×" }
.crackfront .fraction { display: inline-grid; vertical-align: middle; text-align: center }
.crackfront .fraction > :first-child { border-bottom: 1px solid }
</style>"""


def _table(rows: Iterable[Iterable[str]]) -> str:
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    body = "".join(f"<tr>{row}</tr>" for row in cells)
    return f'{_STYLE}<table class="crackfront">{body}</table>'


def verdict(text: str) -> str:
    """The command's `label: value` lines, with the formulae typeset."""
    rows = []
    for line in text.splitlines():
        label, _, value = (part.strip() for part in line.partition(":"))
        is_formula = label in ("read as", "repaired")
        rows.append(
            [f"<b>{escape(label)}</b>", typeset(value) if is_formula else escape(value)]
        )
    return _table(rows)


def report(claims: list[dict[str, Any]]) -> str:
    """A row for each claim."""
    rows = []
    for claim in claims:
        lines = [
            escape(claim.get("title") or ""),
            *map(typeset, claim.get("formula", [])),
        ]
        lines += [f"corrected: {typeset(text)}" for text in claim.get("corrected", [])]
        lines.append(escape(claim.get("reason") or ""))
        if witness := claim.get("refutation", {}).get("witness"):
            at = ", ".join(f"{name} = {value}" for name, value in witness["at"].items())
            lines.append(at and escape(f"counterexample: {at}"))
        method = "" if claim["method"] == "none" else claim["method"]
        status = f"<b>{escape(claim['status'])}</b> {escape(method)}"
        rows.append(
            [escape(claim["equation"]), status, "<br>".join(filter(None, lines))]
        )
    return _table(rows)
