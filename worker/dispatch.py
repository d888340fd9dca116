"""The signal between producers and workers: chunk ids on a Redis queue. SQL holds the work itself."""

import hashlib
import json
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote

from omegaplan.errors import Unavailable, UsageError
from storage.chunking import LOWEST_PRIORITY, Ticket
from storage.database import Database
from storage.location import home
from storage.passwords import label, safe_reason
from storage.schema import identity
from worker.broker_url import parse_broker_url

TASK = "omegaplan.solve_chunk"
OLDEST = 6
_PRIORITIES = list(range(LOWEST_PRIORITY + 1))
_SEPARATOR = ":"
_LONGEST_SOCKET_PATH = 100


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
        self.label = label(self.url)
        self.queue = f"omegaplan-{identity(database)}"
        self._address = parse_broker_url(self.url)

    def __getstate__(self) -> dict[str, Any]:
        """A spawned process makes its own `app`."""
        return {name: value for name, value in vars(self).items() if name != "app"}

    @cached_property
    def app(self) -> Any:
        from celery import Celery

        app = Celery("omegaplan", set_as_current=False, fixups=[])
        app.conf.update(
            # CELERY_BROKER_URL in the environment would overrule a plain broker_url.
            broker_read_url=self._address.url,
            broker_write_url=self._address.url,
            broker_connection_max_retries=None,
            broker_connection_retry_on_startup=True,
            broker_channel_error_retry=True,
            broker_transport_options={
                "ack_emulation": False,  # with it, a Redis restart can stop the worker
                "polling_interval": 0.1,  # of each BRPOP, which a stopping worker has to wait out
                "priority_steps": _PRIORITIES,
                "sep": _SEPARATOR,
                "socket_timeout": 5,
                "socket_connect_timeout": 5,
                "socket_keepalive": True,
                **self._address.transport_options,
            },
            task_default_queue=self.queue,
            task_serializer="json",
            accept_content=["json"],
            task_ignore_result=True,
        )
        return app

    def ping(self) -> None:
        """Raises unless the broker can carry work: it does to a spare key what work does to the queue."""
        from redis import ResponseError

        with self._connection() as connection:
            channel = connection.default_channel
            client, spare = channel.client, f"{self.queue}{_SEPARATOR}probe"
            with suppress(ResponseError):  # INFO may be barred, and work does not need it
                version = str(client.info("server").get("redis_version", OLDEST))
                if int(version.partition(".")[0]) < OLDEST:
                    raise self._too_old(version)
            queue = self.app.amqp.queues[self.queue](channel)
            queue.declare()
            channel.get_table(queue.exchange.name)
            client.brpop([spare], 0.01)  # first, so that a ban on it leaves nothing behind
            client.lrange(spare, 0, 0)
            client.lpush(spare, "")
            client.brpop([spare], 0.01)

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
        from redis import RedisError, ResponseError

        try:
            with self.app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                yield connection
        except (KombuError, RedisError, OSError) as error:
            reason = safe_reason(error, self.url)
            if "unknown command" in reason and "hello" in reason.lower():
                raise self._too_old("an older one") from None
            if isinstance(error, ResponseError) or isinstance(error.__cause__, ResponseError):
                raise Unavailable(
                    f"the broker at {self.label} refuses work: {reason}; check that it is a primary with "
                    "free memory, and that its ACL allows the keys omegaplan-* and _kombu.*"
                ) from None
            raise Unavailable(
                f"cannot reach the broker at {self.label}: {reason}; "
                "start it (`omegaplan up` runs the embedded one), or check OMEGAPLAN_BROKER_URL"
            ) from None

    def _too_old(self, found: str) -> UsageError:
        return UsageError(f"omegaplan needs Redis {OLDEST} or later, and {self.label} is {found}; upgrade it")


def _chunk_of(message: bytes) -> object:
    try:
        return json.loads(message)["headers"]["chunk"]
    except (ValueError, KeyError, TypeError):
        return None
