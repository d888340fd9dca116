"""Phrases that many messages share."""

from collections.abc import Sequence

_MOST_LISTED = 12


def listing(names: Sequence[object]) -> str:
    """A, B and C; of a long list, the first few and a count."""
    words = [str(name)[:60] for name in names[:_MOST_LISTED]]
    if len(names) > _MOST_LISTED:
        words.append(f"{len(names) - _MOST_LISTED:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
