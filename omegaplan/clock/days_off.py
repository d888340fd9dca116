"""Holidays: single dates, and those of a country or region."""

from collections.abc import Container, Iterable
from datetime import date

from omegaplan.errors import InvalidInstance


class DaysOff:
    def __init__(self, holidays: Iterable[str]) -> None:
        self._dates: set[date] = set()
        self._regions: list[Container[date]] = []
        for holiday in holidays:
            try:
                self._dates.add(date.fromisoformat(holiday))
            except ValueError:
                self._regions.append(_public_holidays(holiday))

    def __contains__(self, day: date) -> bool:
        return day in self._dates or any(day in region for region in self._regions)


def _public_holidays(region: str) -> Container[date]:
    import holidays

    country, _, subdivision = region.upper().partition("-")
    if country.isalpha() and len(country) <= 3:
        try:
            return holidays.country_holidays(country, subdiv=subdivision or None)
        except NotImplementedError:
            pass
    raise InvalidInstance(
        f"{region[:60]!r} is neither a date nor a known region; "
        "write a date like 2026-12-24, a country like DE, or a region like DE-BY",
        "holidays",
    )
