"""Templates, with users' text escaped."""

import json
import re
from datetime import datetime
from typing import Any
from urllib.parse import quote
from zoneinfo import ZoneInfo

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from dashboard.prefix import root
from omegaplan.display import readable, signed


def _value(value: Any) -> str:
    if isinstance(value, bool | dict | list):
        return json.dumps(value, ensure_ascii=False)
    return "–" if value is None else readable(value) if isinstance(value, float) else str(value)


def _number(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return "–"
    return f"{value:,.{decimals}f}" if value == 0 or 0.1 <= abs(value) < 1e15 else readable(value)


def _time(moment: datetime | None, zone: str | None = None) -> str:
    return f"{moment.astimezone(ZoneInfo(zone) if zone else None):%Y-%m-%d %H:%M %Z}" if moment else "–"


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
_templates.globals["root"] = root
_templates.filters |= {
    "count": "{:,}".format,
    "number": _number,
    "prose": _prose,
    "segment": lambda text: quote(text, safe=""),
    "signed": lambda change: signed(change, 2),
    "time": _time,
    "value": _value,
    "words": lambda field: field.replace("_", " ").capitalize(),
}


def render_page(template: str, status: int = 200, **values: Any) -> HTMLResponse:
    return HTMLResponse(_templates.get_template(template).render(values), status)
