"""Numbers and text as people read them."""

import math
from collections.abc import Sequence


def readable(value: float, decimals: int = 4) -> str:
    """A number without trailing zeros, and with an exponent only where it is tiny or huge."""
    if value and not 1e-3 <= abs(value) < 1e15:
        return f"{value:.{decimals}g}"
    return f"{value + 0.0:,.{decimals}f}".rstrip("0").rstrip(".")


def printable(text: str) -> str:
    """The text with control characters spelled out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(
        letter if letter.isprintable() or letter in "\xa0\u202f\u3000" else ascii(letter)[1:-1]
        for letter in text
    )


def signed(change: float, decimals: int = 4) -> str:
    return ("+" if change > 0 else "") + readable(change, decimals)


def listing(names: Sequence[str], most: int = 10) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def assurance(optimal: bool, gap: float | None) -> str:
    """What stands beside every cost. The gap is rounded up, so that it never promises too much."""
    if optimal:
        return "optimal"
    if gap is None:
        return "not proved optimal"
    decimals = 1 if gap >= 0.01 else 2
    percent = max(math.ceil(round(gap * 100 * 10**decimals, 9)), 1) / 10**decimals
    return f"gap at most {readable(percent)}%"


def short_moment(iso: str) -> str:
    """An ISO time by its own wall clock, to the minute."""
    return f"{iso[:10]} {iso[11:16]}"
