"""Templates, with users' text escaped."""

import json
import re
from contextvars import ContextVar
from datetime import datetime, tzinfo
from typing import Any
from urllib.parse import quote

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from dashboard.prefix import root
from dashboard.visitor import can_sign_out, standing
from dashboard.wording import CHOICES, LABELS, MEANINGS, OBJECTIVES, heading
from dashboard.zones import server_zone, zone_name
from omegaplan.display import assurance, readable, signed
from results.input_changes import in_words

_zone: ContextVar[tzinfo] = ContextVar("zone")


def _value(value: Any) -> str:
    if isinstance(value, bool | dict | list):
        return json.dumps(value, ensure_ascii=False)
    return "–" if value is None else readable(value) if isinstance(value, float) else str(value)


def _number(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return "–"
    return f"{value:,.{decimals}f}" if value == 0 or 0.1 <= abs(value) < 1e15 else readable(value)


def _time(moment: datetime | str | None) -> str:
    moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
    return f"{moment.astimezone(_zone.get()):%a %Y-%m-%d %H:%M}" if moment else "–"


def _with_fields(message: str) -> Markup:
    """A message, with each option that it names as a link to that field of the form, or to that answer."""

    def link(option: re.Match[str]) -> str:
        name, word = option[1].replace("-", "_"), (option[2] or "").strip()
        if name not in LABELS:
            return option[0]
        if word in CHOICES.get(name, ()):
            answer = f"{LABELS[name]}: {CHOICES[name][word]}"
            return f'<a href="#" data-field="{name}" data-answer="{word}">{answer}</a>'
        return f'<a href="#" data-field="{name}">{LABELS[name]}</a>{option[2] or ""}'

    return Markup(
        re.sub(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)( [a-z]+(?::[a-z]+)?)?", link, str(_prose(message)))
    )


def _prose(message: str) -> Markup:
    """A message, with the commands that it names in backticks set as code."""
    return Markup(re.sub(r"`(omegaplan [^`]*)`", r"<code>\1</code>", str(escape(message))))


_templates = Environment(
    loader=PackageLoader("dashboard"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals |= {
    "can_sign_out": can_sign_out,
    "choices": CHOICES,
    "labels": LABELS,
    "meanings": MEANINGS,
    "objectives": OBJECTIVES,
    "root": root,
    "standing": standing,
}
_templates.filters |= {
    "assurance": assurance,
    "in_words": in_words,
    "readable": lambda number: readable(number, 2),
    "with_fields": _with_fields,
    "count": "{:,}".format,
    "number": _number,
    "prose": _prose,
    "segment": lambda text: quote(text, safe=""),
    "signed": lambda change: signed(change, 2),
    "time": _time,
    "value": _value,
    "words": heading,
}


def render_page(template: str, status: int = 200, zone: tzinfo | None = None, **values: Any) -> HTMLResponse:
    """All times on a page are in one `zone`, by default the server's."""
    _zone.set(zone or server_zone())
    page = _templates.get_template(template).render(values, zone=zone_name(_zone.get()))
    return HTMLResponse(page, status)
