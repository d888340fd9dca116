"""Runs and schedules as tables, in which no cost stands without "optimal" or its gap."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from cli.output import print_table, say

if TYPE_CHECKING:
    from results import JobRecord, Result, Run

_OF_THE_PROOF = ("optimal", "lower_bound", "gap")


def print_runs(runs: "Iterable[Run | JobRecord]", fields: Sequence[str]) -> None:
    from msgspec.structs import asdict

    _print_with_proof(list(map(asdict, runs)), fields)


def print_sweep(rows: Sequence[Mapping[str, Any]]) -> None:
    _print_with_proof(rows, [field for field in rows[0] if field not in _OF_THE_PROOF])


def print_result(result: "Result") -> None:
    """Every job, with its attributes."""
    for line in result.summary():
        say(line)
    if schedule := result.schedule:
        names = list({name: None for given in schedule.attributes or () for name in given or ()})
        fields = schedule.shown_fields
        rows = (
            [
                *(_shown(field, getattr(job, field)) for field in fields),
                *map((job.attributes or {}).get, names),
            ]
            for job in schedule.jobs
        )
        print_table(fields + names, rows)


def _print_with_proof(records: Sequence[Mapping[str, Any]], wanted: Sequence[str]) -> None:
    """A column that no record fills is left out."""
    fields = [
        field for field in wanted if field == "total_cost" or any(one[field] is not None for one in records)
    ]
    after = fields.index("total_cost") + 1
    rows = []
    for record in records:
        cells = [_shown(field, record[field]) for field in fields]
        rows.append([*cells[:after], _proof(record), *cells[after:]])
    print_table([*fields[:after], "proof", *fields[after:]], rows)


def _proof(record: Mapping[str, Any]) -> str | None:
    from omegaplan.display import assurance

    if record["total_cost"] is None:
        return None
    return assurance(record["optimal"], record["gap"]) + ", cut short" * bool(record.get("cut_short"))


def _shown(field: str, value: Any) -> Any:
    from omegaplan.display import short_moment

    return short_moment(value) if field.endswith("_at") and isinstance(value, str) else value
