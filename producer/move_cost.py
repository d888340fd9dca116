"""A move cost needs positions to move from."""

from collections.abc import Iterable, Iterator

from omegaplan.model.instance import Instance
from producer.entries import Entry, log


def noting_idle_move_cost(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Passes on entries that are not replanned, with a note at the first whose move cost does nothing."""
    is_noted = False
    for entry in entries:
        instance = entry.instance
        if (
            not is_noted
            and isinstance(instance, Instance)
            and instance.settings.move_cost
            and "previous_position" not in instance.table.fields
            and "previous_machine" not in (instance.table.names or ())
        ):
            log.warning(
                "the move cost does nothing in %s, where no job has a previous_position; "
                "add that field, or replan with --previous RUN",
                instance.name,
            )
            is_noted = True
        yield entry
