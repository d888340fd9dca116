"""The signal between producers and workers: chunk ids on a Redis queue. SQL holds the work itself."""

import hashlib
import json
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from omegaplan.errors import Unavailable, UsageError
from storage.chunking import LOWEST_PRIORITY, Ticket
from storage.database import Database
from storage.location import home, redact
from storage.schema import identity

TASK = "omegaplan.solve_chunk"
_PRIORITIES = list(range(LOWEST_PRIORITY + 1))
_SEPARATOR = ":"
_LONGEST_SOCKET_PATH = 100
_SCHEMES = {"valkey": "redis", "valkeys": "rediss", "unix": "redis+socket"}


def configured_broker_url() -> str | None:
    return os.environ.get("OMEGAPLAN_BROKER_URL") or None


def broker_url() -> str:
    return configured_broker_url() or f"redis+socket://{quote(str(embedded_socket()))}"


def embedded_socket() -> Path:
    """In the home or, if that path is too long for a socket, in a private folder under /tmp."""
    socket = home() / "broker.sock"
    if len(os.fsencode(socket)) <= _LONGEST_SOCKET_PATH:
        return socket
    folder = Path(f"/tmp/omegaplan-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if found.st_uid != os.getuid() or found.st_mode & 0o077 or not stat.S_ISDIR(found.st_mode):
        raise UsageError(
            f"{folder} is not a private folder of yours; remove it, or use a shorter OMEGAPLAN_HOME"
        )
    return folder / f"{hashlib.sha256(os.fsencode(socket.resolve())).hexdigest()[:16]}.sock"


class Broker:
    """The queue is named after the database, so several installations can share one Redis."""

    def __init__(self, database: Database, url: str | None = None) -> None:
        self.url = url or broker_url()
        self.label = redact(self.url, self.url)
        self.queue = f"omegaplan-{identity(database)}"
        self._celery_url = _for_celery(self.url)

    @cached_property
    def app(self) -> Any:
        from celery import Celery

        app = Celery("omegaplan", set_as_current=False, fixups=[])
        app.conf.update(
            # CELERY_BROKER_URL in the environment would overrule a plain broker_url.
            broker_read_url=self._celery_url,
            broker_write_url=self._celery_url,
            broker_connection_max_retries=None,
            broker_connection_retry_on_startup=True,
            broker_channel_error_retry=True,
            broker_transport_options={
                "ack_emulation": False,  # with it, a Redis restart can stop the worker
                "priority_steps": _PRIORITIES,
                "sep": _SEPARATOR,
                "socket_timeout": 5,
                "socket_connect_timeout": 5,
                "socket_keepalive": True,
            },
            task_default_queue=self.queue,
            task_serializer="json",
            accept_content=["json"],
            task_ignore_result=True,
        )
        return app

    def ping(self) -> None:
        with self._connection() as connection:
            connection.default_channel.client.ping()

    def publish(self, tickets: Iterable[Ticket]) -> None:
        if not (tickets := list(tickets)):
            return
        with self._connection() as connection:
            options = {"producer": self.app.amqp.Producer(connection), "retry": False, "ignore_result": True}
            for chunk, priority in tickets:
                self.app.send_task(TASK, [chunk], priority=priority, headers={"chunk": chunk}, **options)

    def missing(self, ready: list[int]) -> list[int]:
        """Those chunks that have no message. A queue that is long enough is not read."""
        keys = [f"{self.queue}{_SEPARATOR}{priority}" if priority else self.queue for priority in _PRIORITIES]
        with self._connection() as connection:
            client = connection.default_channel.client
            if sum(map(client.llen, keys)) >= len(ready):
                return []
            queued = {_chunk_of(message) for key in keys for message in client.lrange(key, 0, -1)}
        return [chunk for chunk in ready if chunk not in queued]

    @contextmanager
    def _connection(self) -> Iterator[Any]:
        """A new one each time: it costs a millisecond, and none is ever stale or shared with a fork."""
        from kombu.exceptions import KombuError
        from redis import RedisError

        try:
            with self.app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                yield connection
        except (KombuError, RedisError, OSError) as error:
            reason = redact(str(error), self.url).rstrip(".")
            raise Unavailable(
                f"cannot reach the broker at {self.label}: {reason}; "
                "start it (`omegaplan up` runs the embedded one), or check OMEGAPLAN_BROKER_URL"
            ) from None


def _chunk_of(message: bytes) -> object:
    try:
        return json.loads(message)["headers"]["chunk"]
    except (ValueError, KeyError, TypeError):
        return None


def _for_celery(url: str) -> str:
    try:
        parts = urlsplit(url)
        _ = parts.port
        scheme, options = _SCHEMES.get(parts.scheme, parts.scheme), dict(parse_qsl(parts.query))
        if scheme not in _SCHEMES.values() or not (
            scheme == "redis+socket" or (parts.path[1:] or "0").isdigit()
        ):
            raise ValueError(scheme)
    except ValueError:
        raise UsageError(
            f"{redact(url, url)} is not a Redis URL; set OMEGAPLAN_BROKER_URL to "
            "redis://HOST:PORT/0, rediss://… or unix:///PATH, with any password percent-encoded"
        ) from None
    if scheme == "rediss":
        options.setdefault("ssl_cert_reqs", "required")  # kombu's default is to trust any certificate
    return f"{scheme}://{parts.netloc}{parts.path}" + (f"?{urlencode(options)}" if options else "")
