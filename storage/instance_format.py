"""The stored form of an instance: a JSON header, then its numbers as little-endian float64.

The name belongs to the run, so the same jobs under two names are stored once.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from hashlib import sha256
from typing import Any

import msgspec
import numpy as np

from omegaplan.errors import InvalidInstance
from omegaplan.model.instance import Instance, restore_instance
from omegaplan.model.job import Curve
from omegaplan.model.job_table import JobTable
from omegaplan.model.settings import Settings

# Both databases end at 1 GB a value, and PostgreSQL may send bytes as hexadecimal text.
_MOST_BYTES = 500_000_000


class _Header(msgspec.Struct, omit_defaults=True, gc=False):
    settings: Settings
    job_count: int
    fields: tuple[str, ...]
    ids: list[str] | None = None
    curves: list[Curve | None] | None = None
    attributes: list[dict[str, Any] | None] | None = None
    names: dict[str, list[Any]] | None = None
    dates: dict[str, list[str | None]] | None = None


_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(_Header).decode


def pack_instance(instance: Instance) -> bytes:
    table = instance.table
    if table.functions:
        problem = "code cannot travel through the queue; give a curve, or call omegaplan.solve"
        raise InvalidInstance(problem, "time_function")
    lists = table.ids, table.curves, table.attributes, table.names, table.dates
    header = _encode(_Header(instance.settings, len(table), table.fields, *lists))
    if len(header) + table.values.nbytes > _MOST_BYTES:
        raise InvalidInstance(
            "the instance is over the 500 MB that can be stored; split it, or drop attributes"
        )
    header += b" " * (-len(header) % 8)  # so that the numbers are aligned
    return b"".join(
        (len(header).to_bytes(8, "little"), header, table.values.astype("<f8", copy=False).tobytes())
    )


def unpack_instances(named_bodies: Iterable[tuple[str, bytes]]) -> list[Instance]:
    """Those with equal headers, as most in a batch have, share their settings and lists."""
    decode = lru_cache(maxsize=64)(_decode)
    return [unpack_instance(name, body, decode) for name, body in named_bodies]


def unpack_instance(name: str, body: bytes, decode: Callable[[bytes], _Header] = _decode) -> Instance:
    numbers_at = 8 + int.from_bytes(body[:8], "little")
    header = decode(body[8:numbers_at])
    values = np.ndarray((len(header.fields), header.job_count), "<f8", body, numbers_at)
    table = JobTable(
        header.fields, values, header.ids, header.curves, header.attributes, None, header.names, header.dates
    )
    return restore_instance(name, header.settings, table)


def digest(body: bytes) -> bytes:
    return sha256(body).digest()[:16]
