"""One instance with its machines, families and dates worked out as arrays."""

from functools import cached_property

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.model.clock_settings import working_time
from omegaplan.model.machines import families_in, listed_machines
from omegaplan.model.objective import kind_weight
from omegaplan.model.stack import Stack, Stackable

NO_FAMILY = -1
NO_MACHINE, GONE_MACHINE = -1, -2
# A job is on time if it passes its due date by no more than this share of its completion.
ROUNDING = 1e-12

# For each machine, the jobs that it runs in turn, by their places in the instance.
Lineup = list[Indices]


class Shop:
    """Arrays have an entry for each job, or for each machine where their name says so."""

    def __init__(self, instance: Stackable) -> None:
        self.stack = stack = Stack([instance])
        self.settings, self.table, self.size = instance.settings, instance.table, stack.size
        self.machines = listed_machines(self.settings.machines)
        self.machine_place = {machine.name: place for place, machine in enumerate(self.machines)}
        self.due_date: Floats = stack.given("due_date", np.inf)[0]
        self.release_date: Floats = np.maximum(stack.given("release_date", 0)[0], 0)
        self.weight: Floats = stack.given("weight", 1)[0]
        self.setup_time: Floats = stack.given("setup_time", 0)[0]

    def rate(self, kind: str) -> float:
        """What a unit of this kind's cost adds to the total."""
        return self.settings.schedule_weight * kind_weight(self.settings.objective, kind)

    @cached_property
    def machine_experience(self) -> Floats:
        shared = self.settings.experience
        return np.array([shared if each.experience is None else each.experience for each in self.machines])

    @cached_property
    def machine_free(self) -> Floats:
        """A machine that was free before the start is free at the start."""
        moments, clock = [machine.available_from for machine in self.machines], self.settings.clock
        times = [working_time(clock, at, "available_from") if isinstance(at, str) else at for at in moments]
        return np.array([max(time, 0.0) for time in times], dtype=float)

    @cached_property
    def factor(self) -> Floats:
        """(jobs, machines), and +inf where the job may not run."""
        factor = np.ones((self.size, len(self.machines)))
        for job, allowed in enumerate(self.table.named("machines")):
            if allowed is not None:
                places = [self.machine_place[name] for name in allowed]
                factor[job] = np.inf
                factor[job, places] = list(allowed.values()) if isinstance(allowed, dict) else 1
        return factor

    @cached_property
    def machine_speed(self) -> Floats:
        return np.array([machine.speed for machine in self.machines], dtype=float)

    @cached_property
    def pace(self) -> Floats:
        """(jobs, machines): what a job's time is multiplied by."""
        return self.factor / self.machine_speed

    @cached_property
    def previous_machine(self) -> Indices:
        names = self.table.named("previous_machine")
        return np.array(
            [self.machine_place.get(name, GONE_MACHINE) if name else NO_MACHINE for name in names]
        )

    @cached_property
    def equal_machines(self) -> list[list[int]]:
        """Groups of machines that no job can tell apart."""
        groups: dict[bytes, list[int]] = {}
        family = self.machine_family * self.has_changeovers
        for machine, own in enumerate(zip(self.machine_experience, self.machine_free, family, strict=True)):
            stays = (self.previous_machine == machine) * self.settings.move_cost
            groups.setdefault(np.hstack([self.pace[:, machine], stays, own]).tobytes(), []).append(machine)
        return list(groups.values())

    @cached_property
    def family(self) -> Indices:
        return self._family_numbers(self.table.named("family"))

    @cached_property
    def machine_family(self) -> Indices:
        return self._family_numbers([machine.family for machine in self.machines])

    @cached_property
    def changeover_table(self) -> Floats | None:
        """From × to, or None if every change takes the same time. Families that it lacks share its last."""
        given = self.settings.changeovers
        if not isinstance(given, dict):
            return None
        places = self._family_places
        table = np.zeros((len(places) + 1, len(places) + 1))
        for before, row in given.items():
            table[places[before], [places[after] for after in row]] = list(row.values())
        return table

    def changeover(self, before: Indices, after: Indices) -> Floats:
        """The time between families, given by their numbers."""
        table, given = self.changeover_table, self.settings.changeovers
        time = table[before, after] if table is not None else np.where(before != after, np.array(given), 0)
        return np.where((before == NO_FAMILY) | (after == NO_FAMILY), 0.0, time)

    @cached_property
    def least_changeover(self) -> Floats:
        """What each job's changeover takes at least, whatever comes before it."""
        least: Floats = self._changeover_range[0]
        return least

    @cached_property
    def has_changeovers(self) -> bool:
        return bool(self.settings.changeovers and self._changeover_range[1].any())

    @cached_property
    def has_releases(self) -> bool:
        return bool((self.release_date > self.machine_free.min()).any())

    @cached_property
    def _changeover_range(self) -> Floats:
        extremes = np.zeros((2, self.size))
        if self.settings.changeovers:
            families, counts = np.unique(self.family[self.family != NO_FAMILY], return_counts=True)
            for family, count in zip(families.tolist(), counts.tolist(), strict=True):
                before = np.append(families[(families != family) | (count > 1)], self.machine_family)
                times = self.changeover(before, np.full_like(before, family))
                extremes[:, self.family == family] = [[times.min()], [times.max()]]
        return extremes

    @cached_property
    def _family_places(self) -> dict[str, int]:
        given = self.settings.changeovers
        in_use = [*self.table.named("family"), *(machine.family for machine in self.machines)]
        names = families_in(given) if isinstance(given, dict) else dict.fromkeys(filter(None, in_use))
        return {name: place for place, name in enumerate(names)}

    def _family_numbers(self, names: list[str | None]) -> Indices:
        places = self._family_places
        return np.array([places.get(name, len(places)) if name else NO_FAMILY for name in names])
