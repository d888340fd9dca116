"""Commands that run until they are stopped."""

import os
import signal
import threading
from contextlib import suppress
from functools import partial
from typing import Annotated

import typer

from cli.logs import start_logging
from cli.parameters import Concurrency

Port = Annotated[int, typer.Option(min=1, max=65535, help="The port of the pages and the API.")]
Lease = Annotated[
    float,
    typer.Option(min=0.5, max=86400, metavar="SECONDS", help="How long a silent worker keeps its work."),
]


def worker(
    concurrency: Concurrency = None,
    lease: Lease = 30,
    memory_limit: Annotated[
        int | None,
        typer.Option(min=1, metavar="MB", help="Fail an instance that would take a process past this."),
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Log only warnings.")] = False,
) -> None:
    """Solve queued work. SIGTERM or Ctrl-C finishes or hands back what is in hand.

    Example: omegaplan worker --concurrency 4
    """
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the processes fill the cores already
    from cli.supervisor import Supervisor
    from omegaplan.errors import Unavailable
    from storage.patience import patiently
    from storage.schema import connect
    from worker.app import run_worker
    from worker.context import Context
    from worker.cores import cores_available
    from worker.dispatch import Broker

    log_as_service = partial(start_logging, is_service=True, quiet=quiet)
    log_as_service()
    database = patiently(connect)
    broker = patiently(lambda: Broker(database))
    with suppress(Unavailable):  # an outage passes, but a server that is too old stays so
        broker.ping()
    context = Context(
        database, broker, concurrency or cores_available(), lease, memory_limit and memory_limit << 20
    )
    with Supervisor():
        raise typer.Exit(run_worker(context, log_as_service))


def scheduler() -> None:
    """Fire recurring plans when they are due. Several schedulers may run at once.

    Example: omegaplan scheduler
    """
    from producer.scheduler import run_scheduler
    from storage.patience import patiently
    from storage.schema import connect
    from worker.dispatch import Broker

    start_logging(is_service=True)
    database = patiently(connect)
    run_scheduler(database, patiently(lambda: Broker(database)), _stop_event())


def serve(
    host: Annotated[str, typer.Option(help="Any address but loopback needs a token.")] = "127.0.0.1",
    port: Port = 8000,
    token: Annotated[
        str | None, typer.Option(envvar="OMEGAPLAN_TOKEN", help="Ask every visitor for this secret.")
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", envvar="OMEGAPLAN_ALLOW_HOST", help="A name that a proxy passes on. Repeatable."
        ),
    ] = None,
    prefix: Annotated[
        str, typer.Option(metavar="PATH", envvar="OMEGAPLAN_PREFIX", help="Serve under a path such as /plan.")
    ] = "",
    writable: Annotated[
        bool,
        typer.Option(
            "--writable", envvar="OMEGAPLAN_WRITABLE", help="Let those with the token make changes."
        ),
    ] = False,
    max_upload: Annotated[
        int, typer.Option(min=1, metavar="MIB", envvar="OMEGAPLAN_MAX_UPLOAD", help="The largest upload.")
    ] = 256,
) -> None:
    """Serve the pages and the HTTP API, read-only unless --writable.

    Example: omegaplan serve --port 8000
    """
    from dashboard.launch import serve as run_server

    start_logging(is_service=True)
    run_server(
        host,
        port,
        token,
        allowed_hosts=allow_host or (),
        prefix=prefix,
        writable=writable,
        max_upload=max_upload,
    )


def up(port: Port = 8000, concurrency: Concurrency = None, lease: Lease = 30) -> None:
    """Run the broker, a worker, the scheduler and the pages, restarting any that dies, until Ctrl-C.

    It prints a link that signs your browser in, so that you can make schedules there.

    Example: omegaplan up
    """
    from cli.supervisor import Service, Supervisor
    from dashboard.credentials import invitation, kept_token
    from dashboard.listener import is_listening, listen
    from dashboard.prefix import check_prefix
    from storage.schema import connect

    start_logging(is_service=True)
    connect()
    listen("127.0.0.1", port).close()  # a taken port is better refused now than retried for ever
    address = f"http://127.0.0.1:{port}{check_prefix(os.environ.get('OMEGAPLAN_PREFIX', ''))}"
    own_token = None if os.environ.get("OMEGAPLAN_TOKEN") else kept_token()
    stop = _stop_event()
    with Supervisor(
        Service(
            ["worker", "--lease", str(lease), *(["--concurrency", str(concurrency)] if concurrency else [])]
        ),
        Service(["scheduler"]),
        Service(["serve", "--port", str(port), "--writable"]),
    ):
        while own_token and not stop.wait(0.1):
            if is_listening(port):
                print(invitation(address, own_token), flush=True)
                break
        stop.wait()


def _stop_event() -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        # From a thread: the handler may interrupt this very event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    return stop
