"""A run's Ω, whole or in part, a few MB at a time."""

import io
from collections.abc import Iterator
from functools import cached_property

import msgspec
import numpy as np

from omegaplan.arrays import Floats
from omegaplan.errors import UsageError
from omegaplan.exact.omega import Factors
from omegaplan.exact.sorting import factorise
from omegaplan.model.stack import Stack
from omegaplan.model.structure import is_paper_model
from omegaplan.solver import omega_block, why_no_omega
from results.lookup import RunReference, instance_of, resolve
from storage.database import Database
from storage.omegas import load_omega_block, row_blocks
from storage.schema import connect

ALL = slice(None)


def omega(
    run: RunReference, rows: slice = ALL, columns: slice = ALL, *, database: str | None = None
) -> Floats:
    """A run's Ω: rows are jobs in input order, columns are positions, and a forbidden cell is +inf."""
    return np.vstack(list(OmegaView(connect(database), run, rows, columns).blocks()))


class OmegaView:
    """Reads what was stored, and rebuilds the rest from the stored instance."""

    def __init__(
        self, database: Database, run: RunReference, rows: slice = ALL, columns: slice = ALL
    ) -> None:
        self.run = resolve(database, run)
        self._database = database
        self._instance = instance_of(database, self.run)
        if reason := why_no_omega(self._instance):
            raise UsageError(f"run {self.run.run} has no Ω: {reason}; `show` and `plot` give its schedule")
        self._stack = Stack([self._instance])
        self.rows, self.columns = (_span(part, self._stack.size) for part in (rows, columns))
        self._factors = self._load_factors() if self.run.method == "sort" else None

    def blocks(self) -> Iterator[Floats]:
        columns = slice(self.columns.start, self.columns.stop)
        for rows in row_blocks(self.rows.start, self.rows.stop, self._stack.size):
            yield self._cells(rows, columns)

    def sample(self, rows: list[int], columns: list[int]) -> Floats:
        """Scattered cells, which are quicker to rebuild than to look up."""
        if self._factors:
            return np.outer(self._factors.jobs[rows], self._factors.positions[columns])
        return np.array([self._rebuilt(slice(row, row + 1))[0, columns] for row in rows])

    def encode(self, form: str) -> Iterator[bytes]:
        """As "npy", as "csv" with numbers only, or as "json" with null for a forbidden cell."""
        encoders = {"npy": self._as_npy, "csv": self._as_csv, "json": self._as_json}
        if form not in encoders:
            raise UsageError(f"Ω cannot be written as {form or 'that'}; use .npy, .csv or .json")
        return encoders[form]()

    def _rebuilt(self, rows: slice) -> Floats:
        return omega_block(self._instance, rows) if self._whole is None else self._whole[rows]

    @cached_property
    def _whole(self) -> Floats | None:
        """With speeds or setup times, Ω is built whole, so that is done only once."""
        return None if is_paper_model(self._stack)[0] else omega_block(self._instance, ALL)

    def _load_factors(self) -> Factors:
        if stored := load_omega_block(self._database, self.run.run, 0):
            return Factors(*stored[1].reshape(2, -1))
        return Factors(*(factor[0] for factor in factorise(self._stack)))

    def _cells(self, rows: slice, columns: slice) -> Floats:
        if self._factors:
            return np.outer(self._factors.jobs[rows], self._factors.positions[columns])
        parts, row = [], rows.start
        while row < rows.stop:
            first, cells = load_omega_block(self._database, self.run.run, row) or (row, np.empty(0))
            part = cells.reshape(-1, self._stack.size)[row - first : rows.stop - first]
            parts.append(part if len(part) else self._rebuilt(slice(row, rows.stop)))
            row += len(parts[-1])
        return np.vstack(parts)[:, columns]

    def _as_npy(self) -> Iterator[bytes]:
        header = io.BytesIO()
        layout = {"descr": "<f8", "fortran_order": False, "shape": (len(self.rows), len(self.columns))}
        np.lib.format.write_array_header_1_0(header, layout)
        yield header.getvalue()
        for block in self.blocks():
            yield block.astype("<f8").tobytes()

    def _as_csv(self) -> Iterator[bytes]:
        for block in self.blocks():
            yield (
                msgspec.json.encode(block.tolist())[2:-2].replace(b"],[", b"\n").replace(b"null", b"inf")
                + b"\n"
            )

    def _as_json(self) -> Iterator[bytes]:
        jobs = self._stack.tables[0].job_ids()[self.rows.start : self.rows.stop]
        head = {"run": self.run.run, "jobs": jobs, "first_position": self.columns.start + 1}
        yield msgspec.json.encode(head)[:-1] + b',"omega":['
        for index, block in enumerate(self.blocks()):
            yield (b"," if index else b"") + msgspec.json.encode(block.tolist())[1:-1]
        yield b"]}\n"


def parse_span(text: str | None) -> slice:
    """START:STOP as in Python: from 0, and without STOP."""
    try:
        start, stop = (int(bound) if bound else None for bound in (text or ":").split(":"))
    except ValueError:
        raise UsageError(f"{text} is not a range; write it like 0:100, counting from 0") from None
    return slice(start, stop)


def _span(part: slice, size: int) -> range:
    span = range(size)[part]
    if not span or span.step != 1:
        raise UsageError(f"that range holds no cells or has a step; give one within 0:{size}")
    return span
