"""Steer the levels by which the search counts the makespan and the largest tardiness."""

from omegaplan.compiler import helper
from omegaplan.search.lanes import Lanes, extremes, refresh_all
from omegaplan.search.local.descent import Descent, chance, draw, wake
from omegaplan.search.problem import Problem


@helper
def set_levels(problem: Problem, lanes: Lanes, descent: Descent) -> None:
    """Set each a little below its value now. The makespan's is at times above, to give other costs room."""
    rules = problem.rules[0]
    span, peak = extremes(problem, lanes)
    depth = chance(descent) ** 2
    if rules.span_rate and len(lanes.machines) > 1:
        lanes.tally[0].span_level = span - depth * rules.usual_time * (1 if draw(descent, 4) else -1)
        for machine in range(len(lanes.machines)):
            count = lanes.machines[machine].count
            if lanes.slots[machine, count].time > lanes.tally[0].span_level:
                wake(lanes, descent, machine, count - 3, count)
    if rules.has_peak:
        for job in range(len(problem.jobs)):
            record, choice = problem.jobs[job], lanes.choices[job]
            if record.peak:
                choice.peak_due = record.due + peak * (1 - 0.5 * depth**2) / record.peak
                if lanes.slots[choice.machine, choice.position].time > choice.peak_due:
                    wake(lanes, descent, choice.machine, choice.position - 1, choice.position)
        refresh_all(problem, lanes)


@helper
def press_on_the_latest(problem: Problem, lanes: Lanes, descent: Descent, best: float, grain: float) -> None:
    """Aim just below the best makespan. A machine that keeps passing it counts for more and more."""
    rules, tally = problem.rules[0], lanes.tally[0]
    step = grain or 0.05 * chance(descent) ** 2 * rules.usual_time * rules.span_rate
    tally.span_level = (best - step) / rules.span_rate
    for machine in range(len(lanes.machines)):
        lane = lanes.machines[machine]
        if lane.count and lanes.slots[machine, lane.count].time > tally.span_level:
            lane.pressure = min(lane.pressure * (1 + 0.4 * chance(descent)), 1e4 * rules.span_rate)
            wake(lanes, descent, machine, 1, lane.count)
        else:
            lane.pressure = max(lane.pressure * 0.98, lane.load_price)
    tally.work += 20 * len(lanes.machines)
