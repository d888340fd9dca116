"""The schedule of a shop, from the jobs on each machine and their resources."""

import numpy as np
from msgspec.structs import replace

from omegaplan.arrays import Floats, Indices
from omegaplan.errors import InvalidInstance
from omegaplan.model.best_resource import learning_factor, time_with
from omegaplan.model.objective import Term
from omegaplan.model.positional_weights import positional_weights
from omegaplan.model.shop import NO_FAMILY, NO_MACHINE, Lineup, Shop
from omegaplan.schedules.given_dates import frame_of, lateness_columns, text_columns
from omegaplan.schedules.schedule import Costs, Method, Schedule
from omegaplan.schedules.timeline import Columns, Delays, assigned_dates, overflow, run_clock


@np.errstate(all="ignore")
def build_schedule(
    shop: Shop, name: str, lineup: Lineup, resource: Floats, method: Method
) -> Schedule | InvalidInstance:
    """`resource` is by job, in the instance's order."""
    settings, table = shop.settings, shop.table
    nominal = time_with(shop.stack, resource[None])[0]
    lanes = [_run_lane(shop, machine, jobs, nominal) for machine, jobs in enumerate(lineup) if len(jobs)]
    jobs = np.concatenate(lineup)
    machine = np.repeat(np.arange(len(lineup)), list(map(len, lineup)))
    position = np.concatenate([np.arange(1, len(lane) + 1) for lane in lineup])
    columns = {"resource": resource[jobs]} | {
        field: np.hstack([lane[field][0] for lane in lanes]) for field in lanes[0]
    }
    if "due_date" in table.fields:
        columns |= lateness_columns(shop.stack.given("due_date")[0, jobs], columns["completion"])

    schedule_cost = sum(
        term.weight * _term_cost(term, shop.weight[jobs], columns) for term in settings.objective
    )
    resource_cost = float((shop.stack.given("resource_cost", 0)[0] * resource).sum())
    change_cost = settings.move_cost * _distance_moved(shop, jobs, machine, position)
    total = settings.schedule_weight * schedule_cost + settings.resource_weight * resource_cost + change_cost
    if not np.isfinite(total + columns["completion"].max()):
        return overflow()

    by_start = np.argsort(columns["start"], kind="stable")
    columns = {field: column[by_start] for field, column in columns.items()}
    frame, sequence = frame_of(settings, table), jobs[by_start]
    return Schedule(
        name,
        method,
        Costs(total, schedule_cost, resource_cost, change_cost),
        tuple(columns),
        np.stack(list(columns.values())),
        table.ids,
        table.attributes,
        sequence,
        texts=text_columns(frame, table, sequence, machine[by_start], columns),
        frame=frame,
    )


def _run_lane(shop: Shop, machine: int, jobs: Indices, nominal: Floats) -> Columns:
    stack = shop.stack
    repetitions = np.arange(1.0, len(jobs) + 1) + shop.machine_experience[machine]
    learning = learning_factor(stack.learning_index[:, jobs], repetitions, stack.setting("truncation"))
    time = nominal[jobs] * learning * shop.factor[jobs, machine] / shop.machine_speed[machine]
    setup = shop.setup_time[jobs]
    if shop.settings.changeovers:
        # A job without a family leaves the machine's as it was.
        families = np.append(shop.machine_family[machine], shop.family[jobs])
        last_set = np.maximum.accumulate(np.where(families == NO_FAMILY, 0, np.arange(len(families))))
        setup = shop.changeover(families[last_set[:-1]], families[1:]) + setup
    delays = Delays(setup[None], shop.release_date[None, jobs], shop.machine_free[[machine]])
    columns = run_clock(time, stack.setting("setup_rate"), delays)
    return columns | assigned_dates(stack.settings, columns)


def _term_cost(term: Term, weight: Floats, columns: Columns) -> float:
    completion = columns["completion"]
    match term.kind:
        case "makespan":
            return float(completion.max())
        case "total_completion":
            return float(completion.sum())
        case "weighted_completion":
            return float((weight * completion).sum())
        case "total_tardiness":
            return float(np.nansum(weight * columns["tardiness"]))
        case "max_tardiness":
            return float(np.nanmax(weight * columns["tardiness"]))
        case "tardy_jobs":
            return float(weight[columns["tardiness"] > 0].sum())
    # The paper's other kinds come with one machine that never waits.
    own_weights = positional_weights([(replace(term, weight=1.0),)], np.zeros((1, 1)), len(completion))[0]
    return float((own_weights * (columns["setup"] + columns["processing_time"])).sum())


def _distance_moved(shop: Shop, jobs: Indices, machine: Indices, position: Indices) -> float:
    if not shop.settings.move_cost:
        return 0.0
    before = shop.previous_machine[jobs]
    steps = np.nansum(np.abs(position - shop.stack.given("previous_position")[0, jobs]))
    return float(steps + np.count_nonzero((before != NO_MACHINE) & (before != machine)))
