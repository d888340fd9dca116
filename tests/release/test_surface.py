from pathlib import Path

from typer.main import get_command

import omegaplan
import producer
import results
from cli.main import build_app
from tests.release.surface import RECORD, current_surface


def test_no_export_option_or_route_disappears():
    assert set(RECORD.read_text().splitlines()) - current_surface() == set()


def test_what_is_new_is_recorded():
    unrecorded = current_surface() - set(RECORD.read_text().splitlines())
    assert not unrecorded, "run python -m tests.release.surface"


def test_every_export_is_in_the_manual_and_has_a_docstring():
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    for package in (omegaplan, producer, results):
        for name in set(package.__all__) - {"__version__"}:
            assert f"`{name}" in manual
            assert getattr(package, name).__doc__, name


def test_every_command_has_an_example_in_its_help():
    commands = [get_command(build_app())]
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        assert "Example: omegaplan " in command.help, command.name
