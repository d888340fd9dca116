"""Installed fonts for the letters that Matplotlib's own lacks, such as Chinese."""

from contextlib import suppress

from matplotlib.font_manager import findSystemFonts, fontManager, get_font


def fonts_for(letters: set[str]) -> list[str]:
    """Names of fonts that have as many of the letters as can be had."""
    wanted, names = set(map(ord, letters)), []
    # Matplotlib's own list is a cache, which misses what was installed since.
    for path in sorted(findSystemFonts()):
        with suppress(OSError, RuntimeError, ValueError):  # a broken font, or one made of bitmaps
            font = get_font(path)
            if "lastresort" not in font.family_name.replace(" ", "").lower() and (
                found := set(filter(font.get_char_index, wanted))
            ):
                if font.family_name not in fontManager.get_font_names():
                    fontManager.addfont(path)
                names.append(font.family_name)
                if not (wanted := wanted - found):
                    break
    return names
