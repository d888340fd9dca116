"""A planner's own order: how it is written on the command line, and how it fares."""

import csv
import io

import typer

from cli.output import print_json, say
from omegaplan import Schedule
from omegaplan.display import assurance, readable
from omegaplan.evaluation import Order


def parse_order(order: str | None, assignments: list[str]) -> Order | None:
    if not assignments:
        return None if order is None else _ids(order)
    if order is not None:
        raise typer.BadParameter("it gives the order too; leave out --order", param_hint="--assign")
    lanes: dict[str, list[str]] = {}
    for assignment in assignments:
        machine, equals, jobs = assignment.partition("=")
        if not equals or not machine.strip():
            raise typer.BadParameter(
                f"{assignment[:60]!r} names no machine; write it like M1=J3,J1", param_hint="--assign"
            )
        lanes.setdefault(machine.strip(), []).extend(_ids(jobs))
    return lanes


def print_evaluation(given: Schedule, best: Schedule, as_json: bool) -> None:
    """`best` is the solver's schedule, and is called the optimum only if it is proved so."""
    excess = max(given.total_cost - best.total_cost, 0.0)
    share = excess / best.total_cost if best.total_cost else None
    if as_json:
        beside = {"optimal_cost": best.total_cost, "excess_cost": excess, "relative_excess": share}
        print_json(given.to_dict() | beside | {"optimum_is_proved": best.optimal, "optimum": best.to_dict()})
        return
    print(f"{given}\n\n{best}\n")
    if given.optimal:
        say("The given order is optimal.")
    elif excess > 1e-12 * best.total_cost:
        other = "the optimum" if best.optimal else f"the best schedule found ({assurance(False, best.gap)})"
        say(
            f"The given order costs {readable(excess)}{f' ({share:.1%})' if share else ''} more than {other}."
        )
    else:
        say(f"The search found nothing cheaper than the given order ({assurance(False, given.gap)}).")


def _ids(written: str) -> list[str]:
    """Parted by commas or, as "$(cat order.txt)" gives them, by line breaks."""
    lines = csv.reader(io.StringIO(written, newline=""), skipinitialspace=True)
    return [job.strip() for line in lines for job in line]
