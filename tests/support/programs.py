"""Programs that pip cannot install."""

import os
import shutil

import pytest


def require_program(*names):
    """The first that is on the PATH. Without one the test is skipped, or in CI fails."""
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"there is no {names[0]} on the PATH")
    return program
