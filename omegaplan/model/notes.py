"""What an instance allows, but its author may not have meant."""

from collections.abc import Iterable

from omegaplan.display import listing
from omegaplan.model.job_table import JobTable
from omegaplan.model.machines import families_in, listed_machines
from omegaplan.model.settings import Settings


def notes_on(settings: Settings, table: JobTable) -> list[str]:
    if not (table.names or settings.changeovers):
        return []
    notes = []
    machines, families = listed_machines(settings.machines), table.named("family")
    if settings.changeovers and not any(families):
        notes.append("no job has a family, so the changeovers do nothing; give the jobs a family")
    elif isinstance(settings.changeovers, dict):
        in_use = [*families, *(machine.family for machine in machines)]
        if lacking := _unknown(in_use, families_in(settings.changeovers)):
            notes.append(
                f"the changeovers lack the family {lacking}, so a change to or from it takes no time"
            )
    if gone := _unknown(table.named("previous_machine"), [machine.name for machine in machines]):
        notes.append(f"there is no machine {gone} any more, so the jobs that were there change machine")
    return notes


def _unknown(names: Iterable[str | None], known: Iterable[str]) -> str:
    familiar = {None, *known}
    return listing([str(name) for name in dict.fromkeys(names) if name not in familiar])
