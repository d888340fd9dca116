"""Logging to standard error, without passwords and without tracebacks."""

import logging
import os
import sys


class _Handler(logging.Handler):
    def __init__(self, is_service: bool) -> None:
        super().__init__()
        self._is_service = is_service

    def emit(self, record: logging.LogRecord) -> None:
        from omegaplan.display import printable

        message = record.getMessage().strip()
        if record.exc_info and is_debugging():
            message += "\n" + logging.Formatter().formatException(record.exc_info)
        else:
            cause = f" ({record.exc_info[1]})" if record.exc_info and record.exc_info[1] else ""
            message = printable(" ".join(message.partition("Traceback")[0].split("\n")) + cause)
        prefix = (
            f"{logging.Formatter().formatTime(record)} {record.levelname} " if self._is_service else "note: "
        )
        # Looked up now, because a progress bar takes standard error over for a while.
        sys.stderr.write(prefix + without_passwords(message) + "\n")


def is_debugging() -> bool:
    return bool(os.environ.get("OMEGAPLAN_DEBUG"))


def without_passwords(text: str) -> str:
    from storage.passwords import redact

    return redact(
        text, *(os.environ.get(f"OMEGAPLAN_{service}_URL", "") for service in ("DATABASE", "BROKER"))
    )


def start_logging(*, is_service: bool = False, quiet: bool = False) -> None:
    """A service's lines carry the time and the level. Other commands only print notes."""
    logging.basicConfig(handlers=[_Handler(is_service)], level=logging.WARNING, force=True)
    logging.getLogger("omegaplan").setLevel(logging.INFO if is_service and not quiet else logging.WARNING)
    # The reconciler reports a dead pool process with its batch and chunk; these would only repeat it.
    for chatty in ("multiprocessing", "celery.concurrency.asynpool"):
        logging.getLogger(chatty).setLevel(logging.DEBUG if is_debugging() else logging.CRITICAL)
    logging.getLogger("celery.worker.request").addFilter(_is_news)
    for noisy in ("matplotlib", "psycopg", "sqlalchemy.pool"):
        logging.getLogger(noisy).setLevel(logging.CRITICAL)


def _is_news(record: logging.LogRecord) -> bool:
    """A task that fails for any reason but a dead process must be heard of."""
    return is_debugging() or "WorkerLostError" not in record.getMessage()
