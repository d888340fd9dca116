"""Commands that look after an installation."""

import re
from datetime import timedelta
from typing import Annotated

import typer

from cli.output import JsonFlag, print_json, say

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days", "w": "weeks"}


def doctor(
    only: Annotated[
        list[str] | None,
        typer.Option(
            "--check",
            metavar="NAME",
            help="Only database, schema, broker, workers, backlog or plans. Repeatable.",
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Check the installation, and say what to do about each problem.

    Example: omegaplan doctor
    """
    from cli.checks import run_checks

    findings = run_checks(only)
    for finding in findings:
        if as_json:
            print_json(finding)
        else:
            say(f"{'ok' if finding.ok else 'PROBLEM':8} {finding.check:9} {finding.detail}")
    problems = {finding.check for finding in findings if not finding.ok}
    raise typer.Exit(3 if problems & {"database", "broker"} else 1 if problems else 0)


def prune(
    older_than: Annotated[str, typer.Option(metavar="AGE", help="Since the batch finished: 90d, 12h, 2w, …")],
    omega_only: Annotated[
        bool, typer.Option("--omega-only", help="Drop only Ω, which can be rebuilt.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would go, and delete nothing.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Delete old batches, or only their Ω. A plan's current schedule always stays.

    Example: omegaplan prune --older-than 90d --dry-run
    """
    from storage import pruning
    from storage.schema import connect

    age = re.fullmatch(r"(\d{1,4}(?:\.\d+)?) ?([smhdw])", older_than.strip())
    if age is None:
        raise typer.BadParameter("write it like 90d, with s, m, h, d or w", param_hint="--older-than")
    cutoff = timedelta(**{_UNITS[age[2]]: float(age[1])})
    pruned = pruning.prune(connect(), cutoff, omega_only=omega_only, dry_run=dry_run)
    if as_json:
        print_json(pruned._asdict() | {"omega_only": omega_only, "dry_run": dry_run})
        return
    scope = f"{len(pruned.batches):,} batches with {pruned.runs:,} runs"
    omega = f"{pruned.omega_bytes / 1e6:,.1f} MB of Ω"
    what = f"{omega} from {scope}" if omega_only else f"{scope} and {omega}"
    say(f"{'Would delete' if dry_run else 'Deleted'} {what}.")


def upgrade() -> None:
    """Create the schema, or bring it up to this version's format.

    Example: omegaplan db upgrade
    """
    from storage import schema
    from storage.database import Database
    from storage.location import database_url

    database = Database(database_url())
    before, after = schema.upgrade(database), schema.revisions()[-1]
    change = (
        "was already in"
        if before == after
        else f"went from format {before} to"
        if before
        else "was created in"
    )
    say(f"The database at {database.label} {change} format {after}.")
