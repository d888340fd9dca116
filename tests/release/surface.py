"""Lists what programs may rely on. Run it to add what is new to surface.txt; it never drops a line."""

import inspect
from pathlib import Path

from typer.main import get_command

import omegaplan
import producer
import results
from cli.main import build_app
from dashboard.server import ROUTERS

RECORD = Path(__file__).with_name("surface.txt")
PRIVATE = {"omegaplan.Instance.table"}


def current_surface():
    return {*_exports(), *_commands("omegaplan", get_command(build_app())), *_routes()}


def _exports():
    for package in (omegaplan, producer, results):
        for name in package.__all__:
            yield from _member(f"{package.__name__}.{name}", getattr(package, name))


def _member(name, value):
    yield name
    if inspect.isfunction(value) or inspect.ismethod(value):
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            where = f" at {place}" if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else ""
            yield f"{name}({parameter.name}{where})"
    elif inspect.isclass(value):
        for member in vars(value):
            if not member.startswith("_") and f"{name}.{member}" not in PRIVATE:
                yield from _member(f"{name}.{member}", getattr(value, member))


def _commands(name, command):
    yield name
    for parameter in command.params:
        yield from (f"{name} {flag}" for flag in parameter.opts if flag.startswith("-"))
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", subcommand)


def _routes():
    def parameters(dependant):
        yield from (parameter.alias for parameter in dependant.query_params)
        for dependency in dependant.dependencies:
            yield from parameters(dependency)

    for route in (route for router in ROUTERS for route in router.routes):
        # A route that reads its own body lists its options for OpenAPI.
        listed = [each["name"] for each in (route.openapi_extra or {}).get("parameters", ())]
        for method in route.methods:
            yield f"{method} {route.path_format}"
            yield from (
                f"{method} {route.path_format}?{name}" for name in (*parameters(route.dependant), *listed)
            )


if __name__ == "__main__":
    RECORD.write_text("\n".join(sorted(current_surface() | set(RECORD.read_text().splitlines()))) + "\n")
