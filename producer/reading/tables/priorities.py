"""Priorities, in words or in numbers, as weights."""

import re
from collections.abc import Sequence

from producer.reading.cells import Cell, text_of
from producer.reading.options import ReadOptions
from producer.reading.tables.numbers import Unclear, Unreadable
from producer.reading.tables.vocabulary import key_of

_WORDS = {
    1.0: "low, not urgent, niedrig, gering, basse, bas, faible, baja, bajo, baixa, baixo, 低",
    2.0: "medium, normal, med, standard, mittel, moyenne, moyen, normale, media, medio, 中, 普通, 一般, 正常",
    4.0: "high, hoch, haute, haut, élevée, élevé, alta, alto, 高",
    8.0: "urgent, critical, very urgent, rush, hot, dringend, eilig, kritisch, urgente, critique, "
    "crítica, crítico, 紧急, 加急, 緊急",
}
_USUAL = {key_of(word): weight for weight, words in _WORDS.items() for word in words.split(", ")}
_RANK = re.compile(r"(?i)(?:p|prio|priority)? ?(\d{1,9})")
_NUMBERED_WORD = re.compile(r"\d+\W+(\D+)|(\D+?)\W*\(\d+\)")


class Priorities:
    """Reads one column. `seen` has the weight that each priority got."""

    def __init__(self, cells: Sequence[Cell], options: ReadOptions) -> None:
        self._one_is = options.priority_one
        self._chosen = {_key(priority): float(weight) for priority, weight in options.priorities.items()}
        self._ranks = {int(rank[1]) for cell in set(cells) if (rank := _RANK.fullmatch(text_of(cell)))}
        self.seen: dict[str, float] = {}

    def __call__(self, cell: Cell) -> float:
        if (text := text_of(cell)) not in self.seen:
            self.seen[text] = self._weight(text)
        return self.seen[text]

    def _weight(self, text: str) -> float:
        numbered = _NUMBERED_WORD.fullmatch(text)
        for key in (_key(text), _key(numbered[1] or numbered[2]) if numbered else ""):
            if (weight := self._chosen.get(key, _USUAL.get(key))) is not None:
                return weight
        if not (rank := _RANK.fullmatch(text)) or (self._chosen and not self._one_is):
            raise Unreadable(
                "is not a known priority; write Low, Medium, High or Urgent, or give its weight with "
                f"--priorities {text[:30] + '=4'!r}"
            )
        if self._one_is is None:
            raise Unclear(
                "is a priority in numbers, so 1 could be the highest or the lowest; "
                "give --priority-one highest or --priority-one lowest"
            )
        if self._one_is == "highest":
            return float(max(self._ranks) + 1 - int(rank[1]))
        # A job of weight 0 could be late at no cost.
        return float(int(rank[1]) + (0 in self._ranks))


def _key(priority: str) -> str:
    """Signs count, so that A+ is not A, and neither is 1.5 the same as 15."""
    priority = priority.rstrip(".")
    return priority.strip().casefold() if re.search(r"[+*!★.]|-$", priority) else key_of(priority) or priority
