"""Ω, stored without loss as little-endian float64.

An assignment run has blocks of whole rows. A sorted run has one block: the job factors, then the
position factors. A searched run, or one on several machines, has none.
"""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from sqlalchemy import select

from omegaplan.arrays import Floats
from omegaplan.exact.omega import Factors
from omegaplan.model.instance import Instance
from omegaplan.solver import omega_block, why_no_omega
from storage.database import Database
from storage.tables import omega_blocks

OmegaPolicy = Literal["auto", "always", "never"]
AUTO_MOST_JOBS = 2_000
_BLOCK_CELLS = 1 << 18


def pack_omega(
    instance: Instance, omega: Floats | Factors | None, policy: OmegaPolicy
) -> Iterator[tuple[int, bytes]]:
    """Each block's first row, from 0, and its bytes. An Ω that was never built is made block by block."""
    if policy == "never":
        return
    if isinstance(omega, Factors):
        yield 0, _pack(omega.jobs) + _pack(omega.positions)
    elif omega is not None and omega.size <= _BLOCK_CELLS:
        yield 0, _pack(omega)
    elif (size := len(instance)) <= AUTO_MOST_JOBS or policy == "always":
        if omega is None and why_no_omega(instance):
            return
        for rows in row_blocks(0, size, size):
            yield rows.start, _pack(omega_block(instance, rows) if omega is None else omega[rows])


def row_blocks(start: int, stop: int, size: int) -> Iterator[slice]:
    """Rows `start` to `stop` of a size × size Ω, a few MB at a time."""
    height = max(1, _BLOCK_CELLS // size)
    return (slice(first, min(first + height, stop)) for first in range(start, stop, height))


def load_omega_block(database: Database, run: int, row: int) -> tuple[int, Floats] | None:
    """The stored block that holds this row: its first row, and its numbers in one dimension."""
    query = (
        select(omega_blocks.c.first_row, omega_blocks.c.cells)
        .where(omega_blocks.c.run_id == run, omega_blocks.c.first_row <= row)
        .order_by(omega_blocks.c.first_row.desc())
        .limit(1)
    )
    with database.read() as connection:
        block = connection.execute(query).first()
    return None if block is None else (block.first_row, np.frombuffer(block.cells, "<f8"))


def _pack(cells: Floats) -> bytes:
    return cells.astype("<f8", copy=False).tobytes()
