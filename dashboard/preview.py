"""What the check of a file means for the form: its cells' errors, and what to offer."""

from typing import NamedTuple

from dashboard.wording import MEANINGS, heading
from producer.reading import ReadOptions
from producer.reading.context import Description
from producer.reading.inspection import Findings, Problem
from producer.reading.tables.vocabulary import FIELDS

RARE_MEANINGS = {field: heading(field) for field in FIELDS if field not in MEANINGS}


class Preview(NamedTuple):
    findings: Findings
    options: ReadOptions

    @property
    def is_ready(self) -> bool:
        """Among many instances, the valid ones can go ahead, as they do with `submit`."""
        statuses = {verdict.status for verdict in self.findings.verdicts}
        return "valid" in statuses and "unreadable" not in statuses

    @property
    def verdict(self) -> str:
        verdicts, problems = self.findings.verdicts, len(self.findings.problems)
        valid = [verdict for verdict in verdicts if verdict.status == "valid"]
        if not self.is_ready:
            return f"{_counted(problems, 'problem')} to mend first." if problems else "There are no jobs."
        jobs = _counted(sum(verdict.job_count or 0 for verdict in valid), "job")
        lists = f" in {len(valid):,} lists" * (len(valid) > 1)
        failing = len(verdicts) - len(valid)
        return f"{jobs}{lists} ready to solve." + f" {_counted(failing, 'list')} will fail." * bool(failing)

    @property
    def offers_tardiness(self) -> bool:
        """For a table with due dates that names no objective of its own."""
        tables = [table for table in self.findings.descriptions if table.columns]
        return bool(self.findings.has_due_dates and tables) and not self._states("objective")

    @property
    def needs_start(self) -> bool:
        return not self._states("start") and any("--start" in each.message for each in self.findings.problems)

    def problems_at(self, table: Description, row: int | None, column: str | None) -> list[Problem]:
        """Of a cell, of a whole row if `column` is None, or of a whole column if `row` is."""
        return [
            problem
            for problem in self.findings.problems
            if problem.column == column
            and problem.source == table.source
            and (not problem.rows if row is None else row in problem.rows)
        ]

    def _states(self, setting: str) -> bool:
        return setting in self.options.overrides or any(
            setting in (column.field for column in table.columns)
            or any(fact.partition(" of ")[0] == setting for fact in table.facts)
            for table in self.findings.descriptions
        )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
