"""Tests wait on conditions, never for a length of time."""

import time

PATIENCE = 90


def wait_until(condition, what, timeout=PATIENCE):
    """The condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)
    return value
