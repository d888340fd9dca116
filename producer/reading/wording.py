"""Phrases that many messages share."""

from collections.abc import Sequence

_MOST_LISTED = 12


def listing(names: Sequence[object], most: int = _MOST_LISTED) -> str:
    """A, B and C; of a long list, the first few and a count."""
    words = [str(name)[:60] for name in names[:most]]
    if len(names) > most:
        words.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
