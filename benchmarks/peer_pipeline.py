"""The plain way to build the service: a Celery task and an ORM commit for each instance.

It solves only what `omegaplan generate` writes by default, and checks nothing. Its SQLite is in WAL
mode, as omegaplan's is.
"""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from celery import Celery
from scipy.optimize import linear_sum_assignment
from sqlalchemy import NullPool, create_engine, func, select
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

app = Celery("peer", broker=os.environ["PEER_BROKER"])
app.conf.update(task_ignore_result=True)
engine = create_engine(os.environ["PEER_DATABASE"], connect_args={"timeout": 60})


class Base(DeclarativeBase):
    pass


class Result(Base):
    __tablename__ = "results"
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(index=True)
    total_cost: Mapped[float]
    instance: Mapped[str]
    schedule: Mapped[str]
    omega: Mapped[bytes]


@app.task(name="solve")
def solve(instance: dict[str, Any]) -> None:
    jobs = instance["jobs"]
    field = {name: np.array([[job[name]] for job in jobs]) for name in jobs[0] if name != "id"}
    position = np.arange(1, len(jobs) + 1)
    learning = np.maximum(position ** field["learning_index"], instance["truncation"])
    weight, exponent = position[::-1] * learning, field["exponent"]
    free = (exponent * weight * field["workload"] ** exponent / field["resource_cost"]) ** (
        1 / (exponent + 1)
    )
    resource = np.clip(free, field["min_resource"], field["max_resource"])
    duration = field["base_time"] + (field["workload"] / resource) ** exponent
    omega = weight * duration + field["resource_cost"] * resource
    cells = np.argsort(linear_sum_assignment(omega)[1]), position - 1
    completion = np.cumsum((duration * learning)[cells])
    schedule = [
        {"id": jobs[job]["id"], "resource": amount, "completion": moment}
        for job, amount, moment in zip(cells[0], resource[cells], completion, strict=True)
    ]
    with Session(engine) as session, session.begin():
        stored = {
            "instance": json.dumps(instance),
            "schedule": json.dumps(schedule),
            "omega": omega.tobytes(),
        }
        session.add(Result(name=instance["name"], total_cost=omega[cells].sum(), **stored))


def submit_and_wait(file: Path) -> None:
    """Prints the seconds from the first message to the last result, and the costs by name."""
    with create_engine(engine.url, poolclass=NullPool).connect() as connection:
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    Base.metadata.create_all(engine)
    lines, started = file.read_text().splitlines(), time.perf_counter()
    for line in lines:
        solve.delay(json.loads(line))
    with Session(engine) as session:
        while (session.scalar(select(func.max(Result.id))) or 0) < len(lines):
            time.sleep(0.05)
        seconds = time.perf_counter() - started
        costs = {row.name: row.total_cost for row in session.execute(select(Result.name, Result.total_cost))}
    print(json.dumps({"seconds": seconds, "costs": costs}))


if __name__ == "__main__":
    submit_and_wait(Path(sys.argv[1]))
