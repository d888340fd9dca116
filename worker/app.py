"""A Celery prefork worker with its reconciler."""

import gc
import logging
import os
import warnings
from collections.abc import Callable
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning
from kombu.asynchronous import set_event_loop

from omegaplan.solver import prepare_for_most
from storage.chunking import MOST_RUNS
from worker import pool_process
from worker.context import Context
from worker.reconciler import Reconciler

# They all go when the chunk is stored, so a search for cycles among them would be wasted.
_OBJECTS_IN_A_CHUNK = 16 * MOST_RUNS


def run_worker(context: Context, start_logging: Callable[[], None] = logging.basicConfig) -> int:
    """Serve until SIGTERM or Ctrl-C, and give the exit status. A spawned process calls `start_logging`."""
    app = context.broker.app
    app.conf.update(
        # Take a message only for a free process, so that a new small batch is next in line.
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        # It cancels only tasks that are acknowledged late, so none of ours. If it is off, Celery warns.
        worker_cancel_long_running_tasks_on_connection_loss=True,
        worker_enable_prefetch_count_reduction=False,
        worker_lost_wait=0.1,
        worker_proc_alive_timeout=60,
        # The settings are all that a spawned process is given.
        imports=[pool_process.__name__],
        omegaplan_context=context,
        omegaplan_start_logging=start_logging,
    )

    os.environ["PYTHONSAFEPATH"] = "1"  # in a spawned process too, the current folder shadows nothing
    signals.worker_ready.connect(lambda sender, **_: _on_ready(context, sender), weak=False)
    signals.worker_shutting_down.connect(lambda **_: _on_stop(context), weak=False)
    warnings.filterwarnings("ignore", category=SecurityWarning)  # it is about root, and we accept only JSON

    # Load the solver once, here, and let the children share its pages.
    prepare_for_most()
    gc.freeze()
    gc.set_threshold(_OBJECTS_IN_A_CHUNK)
    with Reconciler(context):
        worker = app.Worker(
            hostname=f"omegaplan@{context.name}",
            pool="prefork",
            concurrency=context.concurrency,
            without_mingle=True,
            without_gossip=True,
            without_heartbeat=True,
            quiet=True,
        )
        worker.start()
    return int(worker.exitcode or 0)


def _on_ready(context: Context, consumer: Any) -> None:
    # Celery often looks for a dead process just before it can be reaped, and then not for five seconds.
    consumer.timer.call_repeatedly(0.1, consumer.pool.maintain_pool)
    services = f"{context.broker.label} and {context.database.label}"
    context.log(logging.INFO, f"ready with concurrency {context.concurrency} on {services}")


def _on_stop(context: Context) -> None:
    context.stop()
    # Celery would run its timers while the pool drains, which Redis does not need, and add half a second.
    set_event_loop(None)
