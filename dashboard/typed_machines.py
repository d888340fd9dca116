"""Machines as they are typed into a what-if, where the shop's own names are known.

Left to itself, the reader would take Saw/Drill for two machines, and a machine called 102 for a count.
"""

import re

from omegaplan.model.machines import Machines, listed_machines
from producer.reading.machine_names import split_machines


def names_machines(text: str, shop: Machines | None) -> bool:
    """Whether it is a list of names, and neither a count nor JSON."""
    return not re.fullmatch(r"[-+]?[\d.]+|[\[{].*", _masked(text.strip(), _words(shop)), re.DOTALL)


def named_machines(text: str, shop: Machines | None) -> dict[str, float | None]:
    """Each name with the number after its colon, if it has one."""
    words = _words(shop)
    text, names = _masked(text.strip(), words), {word: name for name, word in words.items()}
    found = split_machines(text)
    numbers = found if isinstance(found, dict) else {}
    return {
        names.get(word, word): numbers.get(word) if re.search(rf"{re.escape(word)}\s*[:=]", text) else None
        for word in found
    }


def _words(shop: Machines | None) -> dict[str, str]:
    """For each name, a word that no name can be, and that the reader leaves whole."""
    return {machine.name: f"\0{place}" for place, machine in enumerate(listed_machines(shop))}


def _masked(text: str, words: dict[str, str]) -> str:
    if text.startswith("[") and text.endswith("]") and text not in words:
        return text
    any_name = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    return re.sub(rf"(^|[,;])\s*({any_name})(?=\s*(?:[,;:=]|$))", lambda at: at[1] + words[at[2]], text)
