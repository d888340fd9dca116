"""Commands for recurring plans."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated
from zoneinfo import ZoneInfo

import typer

from cli.output import JsonFlag, note, print_json, print_table, say
from cli.parameters import CarryExperience, Freeze, Wait
from cli.read_options import with_read_options

if TYPE_CHECKING:
    from producer.reading import ReadOptions
    from results import Plan

PlanName = Annotated[str, typer.Argument(metavar="NAME", help="The plan's name.")]


@with_read_options
def add(
    plan: PlanName,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A file or folder, read afresh at each firing.")
    ],
    cron: Annotated[str, typer.Option(metavar="EXPRESSION", help="Minute, hour, day, month and weekday.")],
    timezone: Annotated[str | None, typer.Option(metavar="ZONE", help="By default, this machine's.")] = None,
    freeze: Freeze = 0,
    carry_experience: CarryExperience = False,
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Store a recurring plan. `omegaplan scheduler` or `omegaplan up` fires it.

    Example: omegaplan plan add shop jobs.csv --cron "0 2 * * *" --timezone Europe/Berlin --freeze 2
    """
    import producer

    added = producer.add_plan(
        plan, file, cron, timezone=timezone, options=options, freeze=freeze, carry_experience=carry_experience
    )
    _print_plan(added, as_json)


def list_all(as_json: JsonFlag = False) -> None:
    """List the plans, each with its next firing and its last outcome.

    Example: omegaplan plan list
    """
    import results

    plans = results.plans()
    if as_json:
        for plan in plans:
            print_json(plan)
    elif not plans:
        note("There are no plans yet; try `omegaplan plan add --help`.")
    else:
        rows = [[plan.name, plan.state, plan.cron, _next_firing(plan), _last_outcome(plan)] for plan in plans]
        print_table(["name", "state", "cron", "next firing", "last outcome"], rows)


def run(plan: PlanName, wait: Wait = False, as_json: JsonFlag = False) -> None:
    """Fire a plan now.

    Example: omegaplan plan run shop --wait
    """
    import producer
    from cli.following import act

    act(lambda: producer.run_plan(plan), wait, as_json)


def pause(plan: PlanName, as_json: JsonFlag = False) -> None:
    """Stop a plan from firing until it is resumed.

    Example: omegaplan plan pause shop
    """
    import producer

    _print_plan(producer.pause_plan(plan), as_json)


def resume(plan: PlanName, as_json: JsonFlag = False) -> None:
    """Let a paused plan fire again, from its next slot on.

    Example: omegaplan plan resume shop
    """
    import producer

    _print_plan(producer.resume_plan(plan), as_json)


def remove(plan: PlanName, as_json: JsonFlag = False) -> None:
    """End a plan. Its history stays.

    Example: omegaplan plan remove shop
    """
    import producer

    _print_plan(producer.remove_plan(plan), as_json)


COMMANDS: dict[str, Callable[..., None]] = {
    "add": add,
    "list": list_all,
    "run": run,
    "pause": pause,
    "resume": resume,
    "remove": remove,
}


def _print_plan(plan: "Plan", as_json: bool) -> None:
    if as_json:
        print_json(plan)
    else:
        say(
            f"plan {plan.name} is {plan.state}"
            + (f"; it fires next at {_next_firing(plan)}" if plan.next_firing else "")
        )


def _next_firing(plan: "Plan") -> str:
    if plan.next_firing is None:
        return ""
    return f"{plan.next_firing.astimezone(ZoneInfo(plan.timezone)):%Y-%m-%d %H:%M} {plan.timezone}"


def _last_outcome(plan: "Plan") -> str:
    import results
    from omegaplan.display import assurance, readable

    batch = plan.last_batch
    if plan.stale:
        return f"STALE: {plan.stale_reason}"
    if batch is None:
        return "not fired yet"
    outcome = f"batch {batch.batch} is {batch.status}, {batch.solved} of {batch.total} solved"
    for run in results.history(batch=batch).runs if batch.total == batch.solved == 1 else ():
        outcome += f": {run.late_count:,} late, " if run.late_count is not None else ": "
        outcome += f"total cost {readable(run.total_cost or 0)}, {assurance(bool(run.optimal), run.gap)}"
    return outcome
