"""What runs in a process of the pool. Celery imports this module there, because macOS spawns them afresh."""

import gc
import os
import threading
from typing import Any

from billiard import get_start_method
from celery import current_app, shared_task, signals

from omegaplan.solver import prepare_for_most
from worker.context import Context
from worker.dispatch import TASK
from worker.task import solve_chunk

_IDLE_SECONDS = 1.0
_idle_timers: list[threading.Timer] = []


def _context() -> Context:
    context: Context = current_app.conf.omegaplan_context
    return context


def _solve(task: Any, chunk: int) -> None:
    context: Context = task.app.conf.omegaplan_context
    while _idle_timers:
        _idle_timers.pop().cancel()
    try:
        solve_chunk(context, chunk)
    finally:
        gc.collect(1)  # cheap now that the chunk has gone, and a dead query may hold all its rows
        # A server has few connections to give, so an idle process keeps none.
        timer = threading.Timer(_IDLE_SECONDS, context.database.disconnect)
        timer.daemon = True
        timer.start()
        _idle_timers.append(timer)


def _on_start(**_: object) -> None:
    if get_start_method() != "fork":
        current_app.conf.omegaplan_start_logging()
        prepare_for_most()


def _on_exit(**_: object) -> None:
    # A pool process would now wait a second for its parent, which no longer listens.
    if _context().is_stopping:
        os._exit(0)


shared_task(name=TASK, bind=True)(_solve)
signals.worker_process_init.connect(_on_start)
signals.worker_process_shutdown.connect(_on_exit)
# Any receiver keeps Celery's own log handlers out.
signals.setup_logging.connect(lambda **_: None, weak=False)
