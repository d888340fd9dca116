"""Numbers and text as people read them."""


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
