"""The solve task: claim a chunk, solve its runs, and store their outcomes."""

import logging
import os
import secrets
import time
from contextlib import suppress

from omegaplan.errors import InvalidInstance, Unavailable
from omegaplan.model.instance import Instance
from omegaplan.solver import memory_needed, prepare, solve_all
from storage.leases import Claim, claim_chunk, load_claimed, renew_lease
from storage.outcomes import Solved, finish_chunk
from storage.patience import Heartbeat
from storage.recovery import blame_chunk
from worker.context import Context
from worker.memory import memory_available
from worker.watchdog import Watchdog, give_back, over_time, turn_away


class _TooLarge(MemoryError):
    """Found out before the solve, rather than by running out."""


def solve_chunk(context: Context, chunk: int) -> None:
    """Safe to call any number of times, at once too: only the holder of the token can finish."""
    if context.is_stopping:
        return
    database, token = context.database, secrets.token_hex(16)
    # Unavailable gets through only when the worker stops during an outage. The lease then runs out.
    with suppress(Unavailable):
        claim = context.patiently(
            lambda: claim_chunk(database, chunk, token, context.name, os.getpid(), context.lease)
        )
        if claim is not None:
            with Heartbeat(
                lambda: renew_lease(database, claim, context.lease), context.heartbeat_interval
            ) as heartbeat:
                _attempt(context, claim, heartbeat)


def _attempt(context: Context, claim: Claim, heartbeat: Heartbeat) -> None:
    started = time.monotonic()
    try:
        instances = context.patiently(lambda: load_claimed(context.database, claim))
        with Watchdog(context, claim, heartbeat) as watchdog:
            solved, failed = _solve(context, claim, instances, watchdog)
        if context.patiently(lambda: finish_chunk(context.database, claim, context.name, solved, failed)):
            summary = f"solved {len(solved)} and failed {len(failed)} in {time.monotonic() - started:.2f} s"
            context.log(logging.INFO, summary, batch=claim.batch, chunk=claim.chunk)
        else:
            turn_away(context, claim)
    except Unavailable:
        raise
    except (SystemExit, KeyboardInterrupt):
        give_back(context, claim)
        raise
    except Exception as error:  # a MemoryError that left the task would stop the whole worker
        reason = _explain(error)
        verdict = context.patiently(
            lambda: blame_chunk(context.database, claim.chunk, claim.token, reason, is_certain=True)
        )
        context.carry_out(verdict, claim.batch, claim.chunk, reason)


def _solve(
    context: Context, claim: Claim, instances: dict[int, Instance], watchdog: Watchdog
) -> tuple[list[Solved], dict[int, str]]:
    if largest := max(instances.values(), key=len, default=None):
        needed, available = memory_needed(largest), memory_available(context.memory_limit)
        if needed > available:
            raise _TooLarge(
                f"the solve needs about {needed >> 20} MB of memory, and {available >> 20} MB are free"
            )
        prepare(largest)
    watchdog.start_clock()
    solved, failed = [], {}
    solutions = solve_all(list(instances.values()))
    for (run, instance), (schedule, omega, seconds) in zip(instances.items(), solutions, strict=True):
        if isinstance(schedule, InvalidInstance):
            failed[run] = str(schedule)
        elif claim.time_limit is not None and seconds > claim.time_limit:
            failed[run] = over_time(claim.time_limit)
        else:
            solved.append(Solved(run, instance, schedule, omega, seconds))
    return solved, failed


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        problem = str(error) if isinstance(error, _TooLarge) else "the solve ran out of memory"
        return f"{problem}; run `omegaplan retry` with a worker that has more"
    # The first line only: a database error goes on to quote the whole statement.
    detail = str(error).partition("\n")[0][:300]
    return f"an unexpected {type(error).__name__}: {detail}; please report it, with the instance"
