"""What a workbook's sheets say about the shop. An option wins over a sheet, which is then not read."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from omegaplan.errors import UsageError
from omegaplan.model.machines import families_in
from producer.reading.cells import Sheet
from producer.reading.context import Context
from producer.reading.machine_names import names_in
from producer.reading.shop.calendar import calendar_settings
from producer.reading.shop.changeovers import changeover_sheet, read_changeovers
from producer.reading.shop.machines import machine_names, machine_table, read_machines
from producer.reading.tables.fields import FieldReader
from producer.reading.tables.numbers import Unreadable
from producer.reading.tables.order_settings import json_in, machines_in
from producer.reading.tables.settings import Setting
from producer.reading.wording import listing


class Shop:
    def __init__(self, sheets: list[tuple[str, Sheet]], context: Context) -> None:
        self._context = context
        self._sheets: dict[str, Sheet] = {}
        self.calendar: list[Setting] = []
        path = context.options.changeover_file
        for kind, sheet in sheets:
            if kind == "calendar":
                self.calendar += (settings := list(calendar_settings(sheet)))
                if not settings:
                    context.note(f"skipped {sheet.label}: it gives no start, timezone, shifts or holidays")
            elif kind in context.options.overrides or (kind == "changeovers" and path):
                context.note(f"skipped {sheet.label}: --{kind} is given")
            elif (first := self._sheets.setdefault(kind, sheet)) is not sheet:
                raise UsageError(
                    f"{sheet.label}: the {kind} are on sheet {first.name} too; hide or rename one"
                )
        if path:
            self._sheets["changeovers"] = changeover_sheet(Path(path), context)
        machines = self._sheets.get("machines")
        self._machines = machine_table(machines, context) if machines else None

    def known(self, settings: list[Setting]) -> dict[str, str]:
        """The machines' names, each under its lower case."""
        chosen = self._context.options.overrides.get("machines")
        names = names_in(machines_in([chosen.strip()]) if isinstance(chosen, str) else chosen)
        for setting in reversed(settings):
            if setting.header.field == "machines" and not names:
                with suppress(Unreadable):
                    names = names_in(machines_in(setting.cells))
        if self._machines and not names:
            names = machine_names(self._machines)
        return {name.casefold(): name for name in names}

    def given_families(self, settings: list[Setting]) -> list[str]:
        """Those in changeovers written as JSON, whose spelling the jobs' families must take."""
        written = [setting.cells[0] for setting in settings if setting.header.field == "changeovers"]
        given = self._context.options.overrides.get("changeovers", written[-1] if written else None)
        with suppress(Unreadable):
            given = json_in(given) if isinstance(given, str) else given
        if isinstance(given, dict) and all(isinstance(row, dict) for row in given.values()):
            return list(map(str, families_in(given)))
        return []

    def fields(self, reader: FieldReader) -> tuple[dict[str, tuple[Any, str]], dict[str, str]]:
        """Each field with its value and its sheet, in `reader`'s unit of time; and a few words on each."""
        fields: dict[str, tuple[Any, str]] = {}
        facts = {}
        if self._machines:
            machines = read_machines(self._machines, reader, self._context.note)
            fields["machines"], facts["machines"] = (
                (machines, self._machines.label),
                listing(names_in(machines)),
            )
        if sheet := self._sheets.get("changeovers"):
            changeovers = read_changeovers(sheet, reader, self._context)
            fields["changeovers"] = changeovers, sheet.label
            facts["changeovers"] = f"from {listing([*changeovers]) or 'no family'}"
        return fields, facts
