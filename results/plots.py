"""Charts of stored runs, as PNG or SVG."""

from collections.abc import Callable
from datetime import UTC
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from omegaplan.errors import NotFound, UsageError, suggest
from results.files import form_of, replacing
from results.lookup import RunReference, load_solved, resolve
from results.omega_view import OmegaView
from results.search import history
from results.sweeps import sweep_table
from storage.plans import get_plan
from storage.schema import connect

# What each chart is drawn from.
KINDS = {
    "gantt": ("RUN",),
    "omega": ("RUN",),
    "moves": ("RUN", "RUN"),
    "cost": ("NAME",),
    "tradeoff": ("BATCH",),
}
_MOST_NIGHTS = 1_000


def plot(
    path: str | Path, kind: str, *subjects: RunReference, plan: str | None = None, database: str | None = None
) -> None:
    """Draw a chart into a .png or .svg file.

    "gantt" and "omega" take a run, "moves" two runs, "cost" an instance's name (within `plan`, if
    given), and "tradeoff" the batch of a sweep.
    """
    image = render(form_of(Path(path)), kind, *subjects, plan=plan, database=database)
    with replacing(Path(path)) as stream:
        stream.write(image)


def render(
    form: str,
    kind: str,
    *subjects: RunReference,
    plan: str | None = None,
    narrow: bool = False,
    database: str | None = None,
) -> bytes:
    from results.charts.canvas import check_form, draw

    check_form(form)
    if kind not in KINDS:
        raise UsageError(f"{kind} is not a kind of chart; {suggest(kind, KINDS)}")
    if len(subjects) != len(KINDS[kind]):
        raise UsageError(f"the {kind} chart is drawn from {' and '.join(KINDS[kind])}")
    return draw(_painter(kind, subjects, plan, database), form, narrow)


def _painter(
    kind: str, subjects: tuple[RunReference, ...], plan: str | None, database: str | None
) -> Callable[[Any], None]:
    from results.charts import costs, gantt, heat_map, moves

    store, subject = connect(database), subjects[0]
    if kind == "tradeoff":
        if not str(subject).isdecimal():
            raise NotFound(f"there is no batch {subject}; give the number of a sweep's batch")
        rows = sweep_table(int(str(subject)), database=database)
        return lambda figure: costs.paint_tradeoff(figure, rows)
    if kind == "cost":
        name = resolve(store, subject).name
        runs = history(name=name, plan=plan, status="solved", limit=_MOST_NIGHTS, database=database).runs
        zone = ZoneInfo(get_plan(store, plan, or_removed=True).timezone) if plan and runs else UTC
        return lambda figure: costs.paint_over_time(figure, name, runs[::-1], zone)
    solved = [load_solved(store, run) for run in subjects]
    if kind == "gantt":
        return lambda figure: gantt.paint(figure, solved[0].instance, solved[0].schedule)
    if kind == "omega":
        view = OmegaView(store, solved[0].run)
        return lambda figure: heat_map.paint(figure, solved[0], view)
    return lambda figure: moves.paint(figure, solved[0], solved[1])
