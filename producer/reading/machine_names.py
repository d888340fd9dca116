"""Machines as people list them: "L1, L2", "Line A or B", or "L1:1.5; L2" with a time factor."""

import re
from collections.abc import Iterable
from typing import Any

from omegaplan.model.job import Job

_AFTER_CODE = r"(?:(?<=\d)|(?<=\b\w))"  # so that "L1 and L2" is two machines, and "Cut and Bend" one
_BETWEEN = re.compile(
    rf"\s*(?:[,;|/\n、，；或]|\s(?:or|oder|ou|o)\s|{_AFTER_CODE}(?:\s*[+&]|\s(?:and|und|et|y)\s))\s*"
)
_BETWEEN_FACTORS = re.compile(r"\s*(?:[;|\n]|,(?!\d+\s*(?:[,;|\n]|$)))\s*")
_WITH_FACTOR = re.compile(r"(.+?)\s*[:=]\s*(\d+(?:[.,]\d+)?)")
_CODES = re.compile(r"[^\W\d]+-?\d+( +[^\W\d]+-?\d+)+")


def split_machines(text: str) -> list[str] | dict[str, float]:
    text = text.strip("[]{} ")
    if re.search(r"[:=]\s*\d", text):
        parts = [(part, _WITH_FACTOR.fullmatch(part)) for part in _BETWEEN_FACTORS.split(text) if part]
        return {
            _bare(factor[1] if factor else part): float(factor[2].replace(",", ".")) if factor else 1.0
            for part, factor in parts
        }
    names = text.split() if _CODES.fullmatch(text) else list(filter(None, map(_bare, _BETWEEN.split(text))))
    kind, _, label = names[0].rpartition(" ") if names else ("", "", "")
    if kind and len(label) < 3:  # "Line A or B" names two lines
        names = [f"{kind} {name}" if _is_alike(name, label) else name for name in names]
    return list(dict.fromkeys(names))


def names_in(machines: Any) -> list[str]:
    """The names in an instance's `machines`, which may be a count."""
    if isinstance(machines, int | float):
        return [f"M{number}" for number in range(1, int(min(machines, 10_000)) + 1)]
    listed = machines if isinstance(machines, list | tuple) else ()
    return [str(each.get("name") if isinstance(each, dict) else each) for each in listed]


def machines_of(jobs: Iterable[Job]) -> list[dict[str, str]] | None:
    """The machines that the jobs name, with M2 before M10."""
    names = {str(name) for job in jobs for name in job.machines or ()}
    in_order = sorted(names, key=lambda name: (re.sub(r"\d+", lambda digits: digits[0].zfill(9), name), name))
    return [{"name": name} for name in in_order] or None


def _bare(name: str) -> str:
    return " ".join(name.strip("'\" ").split())


def _is_alike(name: str, label: str) -> bool:
    return name.isdigit() if label.isdigit() else len(name) == len(label) == 1
