"""The solve task: claim a chunk, solve its runs, and store their outcomes."""

import logging
import os
import secrets
import time
from contextlib import suppress

from omegaplan.errors import Unavailable
from omegaplan.search.watch import Stopped
from storage.leases import Claim, claim_chunk, load_claimed, renew_lease
from storage.outcomes import finish_chunk
from storage.patience import Heartbeat
from storage.recovery import blame_chunk
from worker.context import Context
from worker.solving import Outcomes, TooLarge, solve_runs
from worker.watchdog import Watchdog, give_back, turn_away

# A renewal also reports progress, and learns of a cancel.
_REPORT_SECONDS = 0.5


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
            outcomes = Outcomes()
            with Heartbeat(
                lambda: renew_lease(database, claim, context.lease, outcomes.progress),
                min(context.heartbeat_interval, _REPORT_SECONDS),
            ) as heartbeat:
                _attempt(context, claim, heartbeat, outcomes)


def _attempt(context: Context, claim: Claim, heartbeat: Heartbeat, outcomes: Outcomes) -> None:
    started = time.monotonic()
    try:
        instances = context.patiently(lambda: load_claimed(context.database, claim))
        with Watchdog(context, claim, heartbeat) as watchdog:
            solve_runs(instances, claim.time_limit, context.memory_limit, watchdog, outcomes)
        solved, failed = outcomes.solved, outcomes.failed
        if context.patiently(lambda: finish_chunk(context.database, claim, context.name, solved, failed)):
            summary = f"solved {len(solved)} and failed {len(failed)} in {time.monotonic() - started:.2f} s"
            context.log(logging.INFO, summary, batch=claim.batch, chunk=claim.chunk)
        else:
            turn_away(context, claim)
    except Unavailable:
        raise
    except Stopped:
        turn_away(context, claim) if heartbeat.is_lost else give_back(context, claim)
    except (SystemExit, KeyboardInterrupt):
        give_back(context, claim)
        raise
    except Exception as error:  # a MemoryError that left the task would stop the whole worker
        reason = _explain(error)
        verdict = context.patiently(
            lambda: blame_chunk(context.database, claim.chunk, claim.token, reason, is_certain=True)
        )
        context.carry_out(verdict, claim.batch, claim.chunk, reason)


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        problem = str(error) if isinstance(error, TooLarge) else "the solve ran out of memory"
        return f"{problem}; run `omegaplan retry` with a worker that has more"
    # The first line only: a database error goes on to quote the whole statement.
    detail = str(error).partition("\n")[0][:300]
    return f"an unexpected {type(error).__name__}: {detail}; please report it, with the instance"
