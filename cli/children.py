"""Child processes that never outlive this one."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

_STOP_SECONDS = 15


class Child:
    """Runs in a session of its own, so that Ctrl-C reaches only the parent, which stops things in order."""

    def __init__(self, command: Sequence[str], **options: Any) -> None:
        detached: dict[str, Any] = {"stdout": subprocess.DEVNULL, "start_new_session": True}
        self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **detached | options)
        # If this process is killed outright, the guard's input ends without a line.
        guard = ["/bin/sh", "-c", f"read line || kill {self.process.pid}"]
        self._guard = subprocess.Popen(guard, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, **detached)

    def is_running(self) -> bool:
        return self.process.poll() is None

    def stop(self) -> None:
        """Ask it to stop, and insist after a while or at a second Ctrl-C."""
        self.process.terminate()
        try:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(_STOP_SECONDS)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            self._guard.communicate(b"\n")


def start_omegaplan(arguments: Sequence[str], broker_url: str) -> Child:
    """With -P, a user's own worker.py in the current folder shadows nothing."""
    environment = os.environ | {"OMEGAPLAN_BROKER_URL": broker_url}
    return Child([sys.executable, "-P", "-m", "cli", *arguments], env=environment)
