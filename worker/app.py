"""A Celery prefork worker with its reconciler."""

import gc
import logging
import os
import warnings
from typing import Any

from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning

from omegaplan.solver import prepare
from worker.context import Context
from worker.dispatch import TASK
from worker.reconciler import Reconciler
from worker.task import solve_chunk


def run_worker(context: Context) -> int:
    """Serve until SIGTERM or Ctrl-C, and give the exit status."""
    app = context.broker.app
    app.conf.update(
        # Take a message only for a free process, so that a new small batch is next in line.
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        worker_lost_wait=0.1,
        worker_proc_alive_timeout=60,
    )

    def task(chunk: int) -> None:
        solve_chunk(context, chunk)

    app.task(task, name=TASK, shared=False)
    signals.worker_ready.connect(lambda sender, **_: _on_ready(context, sender), weak=False)
    signals.worker_shutting_down.connect(lambda **_: context.stop(), weak=False)
    signals.worker_process_shutdown.connect(lambda **_: _on_child_exit(context), weak=False)
    # Any receiver keeps Celery's own log handlers out.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    warnings.filterwarnings("ignore", category=SecurityWarning)  # it is about root, and we accept only JSON
    warnings.filterwarnings("ignore", category=CPendingDeprecationWarning)  # about a setting made above

    # Load the solver once, here, and let the children share its pages.
    prepare()
    gc.freeze()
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


def _on_child_exit(context: Context) -> None:
    # A pool process would now wait a second for its parent, which no longer listens.
    if context.is_stopping:
        os._exit(0)
