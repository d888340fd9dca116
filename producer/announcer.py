"""Tell the workers of stored work. Whatever goes wrong here, the work stays stored."""

from producer.entries import log
from storage.chunking import Ticket
from storage.passwords import redact
from storage.records import Batch
from worker.dispatch import Broker


class Announcer:
    """Publishes tickets until the broker fails once. Workers find the others in SQL."""

    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._trouble: str | None = None

    def send(self, tickets: list[Ticket]) -> None:
        if self._trouble is None:
            try:
                self._broker.publish(tickets)
            except Exception as error:
                self._trouble = redact(str(error), self._broker.url)

    def report(self, batch: Batch) -> None:
        if self._trouble is not None:
            log.warning(
                "batch %s is stored, and will run once the broker is back: %s", batch.batch, self._trouble
            )
