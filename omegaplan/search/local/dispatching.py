"""First line-ups, by rules that give the machine that is free next its most urgent job."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import compiled
from omegaplan.model.placement import place_jobs
from omegaplan.model.shop import Lineup, Shop
from omegaplan.search.costs import start_of, stretch
from omegaplan.search.problem import Problem


class _Rule(NamedTuple):
    """A job's urgency is its `merit`, less `haste` times its slack and `thrift` times its delay."""

    merit: Floats
    haste: float
    thrift: float
    defers_late_jobs: bool = False


class Dispatcher:
    """Jobs with a pin or a latest position get places that keep all limits. The rules fill in the rest."""

    def __init__(self, shop: Shop, problem: Problem, nominal: Floats) -> None:
        self._problem, self._nominal = problem, nominal
        jobs = problem.jobs
        self._reserved = np.full((len(shop.machines), shop.size + 1), -1)
        is_limited = jobs["latest"] < shop.size
        self._fallback = place_jobs(shop) if (is_limited | (jobs["earliest"] > 1)).any() else None
        for machine, lane in enumerate(self._fallback or ()):
            self._reserved[machine, : len(lane)] = np.where(is_limited[lane], lane, -1)
        self._free = np.flatnonzero(~is_limited)

    def previous_lineup(self) -> Lineup | None:
        """As near to the last plan as the limits allow, with new jobs last."""
        jobs, pace = self._problem.jobs, self._problem.pace
        if not jobs["previous"].any():
            return None
        was_on, everywhere = jobs["previous_machine"], np.arange(len(jobs))
        stays = (was_on >= 0) & np.isfinite(pace[everywhere, np.maximum(was_on, 0)])
        machine = np.where(stays, was_on, pace.argmin(axis=1))
        order = np.lexsort((jobs["due"], np.where(jobs["previous"] > 0, jobs["previous"], np.inf)))
        lineup = [order[machine[order] == place] for place in range(pace.shape[1])]
        places = [(lane, np.arange(1, len(lane) + 1)) for lane in lineup]
        if all(((jobs["earliest"][lane] <= at) & (at <= jobs["latest"][lane])).all() for lane, at in places):
            return lineup
        is_own = machine[:, None] == np.arange(pace.shape[1])
        return self._run(_Rule(np.where(is_own, -np.argsort(order)[:, None], -2.0 * len(jobs)), 0.0, 0.0))

    def by_wishes(self, begin: Floats, twin: Indices) -> Lineup | None:
        """The jobs in the order in which they wish to begin, each preferring the machines like `twin`."""
        is_other = twin[:, None] != self._problem.machines["twin"]
        usual = self._problem.rules[0]["usual_time"]
        return self._run(_Rule(-begin[:, None] / usual - 3 * is_other, 0.0, 4 / usual))

    def lineups(self, least_peak: float) -> Iterator[Lineup]:
        return filter(None, chain(map(self._run, self._rules(least_peak)), [self._fallback]))

    @np.errstate(all="ignore")
    def _rules(self, least_peak: float) -> list[_Rule]:
        jobs, pace, rules = self._problem.jobs, self._problem.pace, self._problem.rules[0]
        usual, weight = rules["usual_time"], jobs["linear"] + jobs["tardy"] + jobs["peak"]
        weight = weight + jobs["late"] / usual
        time = np.log(self._nominal[:, None] * pace + jobs["setup"][:, None] + 1e-9 * usual)
        # A job is better left to a machine that is quicker at it, for that machine's usual pace.
        relative = np.log(pace) - np.nan_to_num(np.log(pace), posinf=0).sum(axis=0) / np.isfinite(pace).sum(
            axis=0
        )
        unsuited = np.nan_to_num(3 * (relative - np.nanmin(relative, axis=1, keepdims=True)))
        ratio = np.log(weight + 1e-9 * rules["usual_price"])[:, None] - time - unsuited
        per_machine = len(jobs) / pace.shape[1]
        # To keep the largest tardiness at a level, each job has a deadline of its own, later if it is light.
        levels = least_peak * np.array([1, 1.3, 2]) if rules["has_peak"] and least_peak else [0.0]
        choices = []
        for level in levels:
            dates = jobs["due"] + np.nan_to_num(
                level / jobs["peak"], posinf=0 if jobs["tardy"].any() else 1e200
            )
            is_dated = (dates < 1e100) & (weight > 0)
            dates = np.where(is_dated, dates, dates.max(initial=0, where=is_dated) + len(jobs) * usual)
            choices += [_Rule(-dates[:, None] / usual - unsuited, 0.0, 2 / usual, bool(rules["has_steps"]))]
        if weight.any():
            choices += [
                _Rule(ratio, 1 / (ahead * usual), 4 / usual) for ahead in (1, 3, 3 + per_machine / 30)
            ]
            choices += [_Rule(ratio, 1 / (3 * usual), 1 / usual, bool(rules["has_steps"]))]
        if rules["span_rate"]:
            choices += [_Rule(time - 10 * unsuited, 0.0, 30 / usual)]
        return choices

    def _run(self, rule: _Rule) -> Lineup | None:
        lanes, state = self._reserved.copy(), np.zeros((5, len(self._reserved)))
        merit = np.ascontiguousarray(np.nan_to_num(rule.merit).T)
        if _dispatch(
            self._problem, rule._replace(merit=merit), self._nominal, self._free.copy(), lanes, state
        ):
            return [lane[lane >= 0] for lane in lanes]
        return None


@compiled
def _dispatch(
    problem: Problem, rule: _Rule, nominal: Floats, waiting: Indices, lanes: Indices, state: Floats
) -> bool:
    """Fill the open places of `lanes`. False means that a gap was left before a reserved one."""
    clock, worked, family, placed, gaps = state[0], state[1], state[2], state[3], state[4]
    left, all_gaps = len(waiting), 0.0
    for machine in range(len(lanes)):
        clock[machine], family[machine] = problem.machines[machine].free, problem.machines[machine].family
        open_places = 0
        for job in lanes[machine]:
            open_places += job < 0
            gaps[machine] = open_places if job >= 0 else gaps[machine]
        all_gaps += gaps[machine]
    while left:
        machine, earliest = -1, math.inf
        for candidate in range(len(lanes)):
            if clock[candidate] < earliest and (gaps[candidate] or left > 2 * all_gaps or not all_gaps):
                machine, earliest = candidate, clock[candidate]
        if machine < 0:
            return False
        position, set_for = int(placed[machine]) + 1, int(family[machine])
        job = lanes[machine, position - 1]
        if job < 0:
            chosen, most = -1, -math.inf
            for place in range(left):
                index = waiting[place]
                record, pace = problem.jobs[index], problem.pace[index, machine]
                if pace < math.inf and record.earliest <= position:
                    start = start_of(problem, record, earliest, worked[machine], set_for)
                    slack = record.deadline - start - nominal[index] * pace * max(record.least_learning, 0.5)
                    urgency = rule.merit[machine, index] - rule.thrift * (start - earliest)
                    urgency -= rule.haste * min(max(slack, 0.0), 1e30) if not record.linear else 0.0
                    urgency -= 1e12 if rule.defers_late_jobs and slack < 0 else 0.0
                    if urgency > most or chosen < 0:
                        chosen, most = place, urgency
            if chosen < 0:
                clock[machine] = math.inf
                continue
            job = lanes[machine, position - 1] = waiting[chosen]
            left -= 1
            for place in range(chosen, left):
                waiting[place] = waiting[place + 1]
            if gaps[machine]:
                gaps[machine], all_gaps = gaps[machine] - 1, all_gaps - 1
        record, time = problem.jobs[job], nominal[job] * stretch(problem, job, machine, position)
        clock[machine] = start_of(problem, record, earliest, worked[machine], set_for) + time
        worked[machine], placed[machine] = worked[machine] + time, position
        family[machine] = record.family if record.family >= 0 else set_for
    return not all_gaps
