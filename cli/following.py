"""See a batch through: start what is missing, show progress, and print the outcome."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import typer

import results
from cli.logs import is_debugging
from cli.output import note, print_json, say
from cli.progress import progress_bar
from cli.stalls import StallNotes
from cli.supervisor import Service, Supervisor
from cli.tables import print_runs, print_sweep
from omegaplan.errors import NotFound, Unavailable
from producer.control import wait
from storage.fleet import current_load
from storage.records import Batch
from storage.schema import connect
from worker.dispatch import Broker, configured_broker_url

_RUNS_PRINTED = 20
_FAILURES_PRINTED = 10
_MOST_EARLY_DEATHS = 3
_BAR_STEPS = 10_000


def follow(submit: Callable[[], Batch], *, own_worker: bool = False, concurrency: int | None = None) -> Batch:
    """Submit and wait.

    With the embedded broker, whatever is missing is started. With a configured one, a worker is
    started only if `own_worker` allows it.
    """
    is_local = configured_broker_url() is None
    if own_worker and not is_local:
        Broker(connect()).ping()
    arguments = ["worker", "--quiet", *(["--concurrency", str(concurrency)] if concurrency else [])]
    worker = Service(arguments, lambda: concurrency is not None or not current_load(connect()).workers)
    with ExitStack() as stack:
        if own_worker or is_local:
            stack.enter_context(Supervisor(worker))
        batch = submit()
        stack.enter_context(_despite_errors_stored(batch))
        if not (own_worker or is_local) and batch.pending and not current_load(connect()).workers:
            note(f"note: batch {batch.batch} is waiting for a worker; start `omegaplan worker`")
        try:
            return _wait(batch, worker)
        except KeyboardInterrupt:
            note(f"batch {batch.batch} is stored; finish it with `omegaplan worker`, or `cancel` it")
            raise


@contextmanager
def _despite_errors_stored(batch: Batch) -> Iterator[None]:
    """Status 2 says that nothing was stored, and would invite a second submission."""
    try:
        yield
    except BrokenPipeError:
        raise
    except NotFound:
        raise Unavailable(f"batch {batch.batch} was stored, and has been deleted since") from None
    except Exception as error:
        if is_debugging():
            raise
        raise Unavailable(f"batch {batch.batch} is stored, so do not submit it again, but: {error}") from None


def _wait(batch: Batch, worker: Service) -> Batch:
    shown, stalls = 0, StallNotes(connect())
    with progress_bar("Solving", _BAR_STEPS) as advance:

        def show(current: Batch) -> None:
            nonlocal shown
            advance((reached := int(current.progress * _BAR_STEPS)) - shown)
            shown = reached
            stalls.observe(current)
            if worker.early_deaths > _MOST_EARLY_DEATHS:
                raise Unavailable("the worker keeps stopping; run `omegaplan doctor`")

        return wait(batch, progress=show)


def act(submit: Callable[[], Batch], should_wait: bool, as_json: bool) -> None:
    report(follow(submit) if should_wait else submit(), as_json)


def report(batch: Batch, as_json: bool) -> None:
    """Print a batch that a command has just acted on, and exit with 1 if some of it was not solved."""
    with _despite_errors_stored(batch):
        print_batch(batch, as_json)
        sys.stdout.flush()
    if batch.failed or batch.cancelled:
        raise typer.Exit(1)


def print_batch(batch: Batch, as_json: bool) -> None:
    if as_json:
        print_json(batch)
    else:
        if batch.solved and not batch.pending:
            _print_runs(batch)
        counts = {kind: getattr(batch, kind) for kind in ("solved", "failed", "cancelled", "pending")}
        summary = ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)
        share = f" ({int(100 * batch.progress)}% done)" if batch.status == "running" else ""
        say(f"batch {batch.batch} is {batch.status}: {summary}{share}")
    if batch.failed:
        for run in results.history(batch=batch, status="failed", sort="oldest", limit=_FAILURES_PRINTED).runs:
            note(f"run {run.run} failed: {run.error}")
    if batch.failed > _FAILURES_PRINTED:
        note(f"`omegaplan history --batch {batch.batch} --status failed` lists all {batch.failed:,} failures")


def _print_runs(batch: Batch) -> None:
    page = results.history(batch=batch, sort="oldest", limit=_RUNS_PRINTED)
    if any(run.variant for run in page.runs):
        print_sweep(results.sweep_table(batch))
    elif batch.total == 1:
        print(results.show(page.runs[0]))
    else:
        print_runs(page.runs, ("run", "name", "status", "job_count", "late_count", "method", "total_cost"))
        if page.next:
            say(f"… `omegaplan history --batch {batch.batch}` has all {batch.total:,} runs")
