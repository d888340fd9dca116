"""Workers' and users' steps taken in the test's own process, which is far cheaper than starting one."""

from typer.testing import CliRunner

from cli.main import build_app
from worker.context import Context
from worker.dispatch import Broker
from worker.task import solve_chunk


def solve_queued(site):
    context = Context(site.store, Broker(site.store, site.broker), 1, 30, None)
    for (chunk,) in site.sql("SELECT id FROM chunks ORDER BY id"):
        solve_chunk(context, chunk)


def invoke(site, *arguments, stdin=None):
    variables = {name: value for name, value in site.environment.items() if "OMEGAPLAN" in name}
    return CliRunner().invoke(build_app(), list(map(str, arguments)), input=stdin, env=variables)
