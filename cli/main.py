"""The command line's table of contents, and its exit statuses."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from cli.commands import batches, deleting, exports, files, fitting, history, plans, services, solving, upkeep
from cli.help import Command, Group
from cli.logs import is_debugging, start_logging, without_passwords
from cli.output import note

_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Solve here": [
        solving.solve,
        solving.evaluate,
        files.check,
        files.template,
        fitting.fit,
        solving.generate,
    ],
    "Run batches": [
        batches.run,
        batches.submit,
        batches.sweep,
        batches.status,
        batches.cancel,
        batches.retry,
        deleting.delete,
    ],
    "Read results": [
        history.history,
        history.show,
        history.compare,
        history.verify,
        exports.export,
        exports.omega,
        exports.plot,
    ],
    "Operate": [
        services.up,
        services.worker,
        services.scheduler,
        services.serve,
        upkeep.doctor,
        upkeep.prune,
    ],
}


def _group(purpose: str) -> typer.Typer:
    return typer.Typer(
        cls=Group,
        help=purpose,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        from omegaplan import __version__

        print(f"omegaplan {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    start_logging()


def build_app() -> typer.Typer:
    app = _group(
        "Schedules with due dates, machines, learning and resources: proved optimal, or with their gap.\n\n"
        "Example: omegaplan template jobs.csv && omegaplan run jobs.csv"
    )
    app.callback()(_options)
    for panel, commands in _COMMANDS.items():
        for command in commands:
            app.command(cls=Command, rich_help_panel=panel)(command)
    plan = _group(
        "Replan a job list at set times, such as every night.\n\n"
        'Example: omegaplan plan add shop jobs.csv --cron "0 2 * * *"'
    )
    for name, command in plans.COMMANDS.items():
        plan.command(name, cls=Command)(command)
    app.add_typer(plan, name="plan", rich_help_panel="Run batches")
    database = _group("Look after the database.\n\nExample: omegaplan db upgrade")
    database.command(cls=Command)(upkeep.upgrade)
    app.add_typer(database, name="db", rich_help_panel="Operate")
    return app


def main() -> None:
    # Nothing here multiplies matrices, and a thread per core would slow every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and batches make many objects and few cycles. Much higher, and dead queries would pile up.
    gc.set_threshold(5_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        build_app()(prog_name="omegaplan")
    except Exception as error:
        if is_debugging():
            raise
        message, status = _explain(error)
        note(f"error: {without_passwords(message)}")
        sys.exit(status)
    finally:
        gc.freeze()  # or the interpreter spends half a second on it while it exits


def _explain(error: Exception) -> tuple[str, int]:
    from omegaplan import OmegaplanError, Unavailable

    if isinstance(error, OmegaplanError):
        return str(error), 3 if isinstance(error, Unavailable) else 2
    if isinstance(error, MemoryError):
        return "out of memory; split the input, or use a machine with more", 2
    if isinstance(error, OSError):
        return f"{error}; check the path, its permissions and the free space", 2
    return f"an unexpected {type(error).__name__}: {error}; please report it, with OMEGAPLAN_DEBUG=1 set", 2
