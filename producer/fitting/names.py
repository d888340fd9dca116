"""Spellings of a group's name that differ only in case, spacing or width are one name."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from producer.reading.context import Context
from producer.reading.wording import listing


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def unified(names: Sequence[str | None], context: Context) -> list[str | None]:
    """Each name in its most usual spelling."""
    spellings: dict[str, list[str]] = {}
    for name, _ in Counter(filter(None, names)).most_common():
        spellings.setdefault(folded(name), []).append(name)
    if merged := [f"{name!r} as {usual!r}" for usual, *others in spellings.values() for name in others]:
        context.note(f"counted {listing(merged)}")
    usual = {name: alike[0] for alike in spellings.values() for name in alike}
    return [name and usual[name] for name in names]
