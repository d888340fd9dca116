"""A schedule over time: a row for each job where that fits, and otherwise a lane for each machine."""

from matplotlib.figure import Figure

from omegaplan import Instance, Schedule
from omegaplan.display import assurance, readable
from results.charts.canvas import MOST_LABELS, legend, title
from results.charts.gantt import lanes, rows
from results.charts.gantt.spans import Spans

_MOST_IN_ONE_LANE = 5_000


def paint(figure: Figure, instance: Instance, schedule: Schedule) -> None:
    # Dates that the objective sets form a curve against the positions, which only rows show.
    sets_dates = "tardiness" in schedule.fields and not schedule.frame.due_dates_given
    is_long = MOST_LABELS < len(schedule) <= _MOST_IN_ONE_LANE and not sets_dates
    (lanes if len(schedule.frame.machines) > 1 or is_long else rows).paint(figure, Spans(instance, schedule))
    remark = f"total cost {readable(schedule.total_cost, 2)}, {assurance(schedule.optimal, schedule.gap)}"
    if schedule.frame.due_dates_given:
        late = len(schedule.late_jobs)
        remark = f"{late:,} of {len(schedule):,} late; {remark}" if late else f"none late; {remark}"
    title(figure, schedule.name, remark)
    legend(figure, most_across=8)
