"""Many rows in one statement, handed straight to the driver."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import chain, islice
from typing import Any

from sqlalchemy import Column, Connection, Select, Table

# SQLite opens each index once for a statement. OR FAIL spares it a journal with which to undo the
# statement alone: after an error, the whole transaction is rolled back anyway.
_SQLITE_ROWS = 50


def insert_rows(
    connection: Connection, table: Table, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Values are numbers, text, bytes or None. Unless it is a list, `rows` is consumed one at a time."""
    height = 1
    if isinstance(rows, list) and rows:
        columns, cells = _filled_columns(columns, rows)
        rows, height = zip(*cells, strict=True), _SQLITE_ROWS
    names = ", ".join(columns)
    cursor: Any = connection.connection.cursor()
    try:
        if connection.dialect.name == "sqlite":
            for marks, values in _grouped(rows, height):
                cursor.execute(f"INSERT OR FAIL INTO {table.name} ({names}) VALUES {marks}", values)
            return
        with cursor.copy(f"COPY {table.name} ({names}) FROM STDIN (FORMAT BINARY)") as copy:
            copy.set_types([_type_name(connection, table, column) for column in columns])
            for row in rows:
                copy.write_row(row)
    finally:
        cursor.close()


def update_rows(
    connection: Connection,
    table: Table,
    columns: Sequence[str],
    rows: Sequence[Sequence[Any]],
    common: Mapping[str, Any],
) -> None:
    """Each row gives values for `columns`, then the id of the row to change. All rows get `common`.

    A column that is None in every row is left as it is.
    """
    if not rows:
        return
    (*columns, _), cells = _filled_columns((*columns, "id"), rows)
    shared = tuple(_for_driver(connection, table, column, value) for column, value in common.items())
    if connection.dialect.name == "sqlite":
        taken = (f"{column} = new.column{place}" for place, column in enumerate(columns, 1))
        changes = ", ".join([*(f"{column} = ?" for column in common), *taken])
        cursor: Any = connection.connection.cursor()
        with closing(cursor):
            for marks, values in _grouped(zip(*cells, strict=True), _SQLITE_ROWS):
                cursor.execute(
                    f"UPDATE OR FAIL {table.name} SET {changes} FROM (VALUES {marks}) AS new "
                    f"WHERE {table.name}.id = new.column{len(cells)}",
                    (*shared, *values),
                )
        return
    changes = ", ".join(
        [*(f"{column} = %s" for column in common), *(f"{column} = new.{column}" for column in columns)]
    )
    arrays = ", ".join(f"%b::{_type_name(connection, table, column)}[]" for column in (*columns, "id"))
    connection.exec_driver_sql(
        f"UPDATE {table.name} SET {changes} FROM unnest({arrays}) AS new ({', '.join(columns)}, id) "
        # The range keeps the planner from scanning a table whose statistics are out of date.
        f"WHERE {table.name}.id = new.id AND {table.name}.id BETWEEN %s AND %s",
        (*shared, *map(list, cells), min(cells[-1]), max(cells[-1])),
    )


def select_among(
    connection: Connection, query: Select[Any], column: Column[Any], values: Sequence[Any]
) -> list[tuple[Any, ...]]:
    """The rows of a query without conditions in which `column` has one of the values."""
    text = f"{query.compile(connection)} WHERE {column}"
    cursor: Any = connection.connection.cursor()
    try:
        if connection.dialect.name == "sqlite":
            cursor.execute(f"{text} IN ({', '.join('?' * len(values))})", values)
        else:
            # As text, bytes would be twice as long, and take both sides longer than the lookup.
            kind = _type_name(connection, column.table, column.name)
            cursor.execute(f"{text} = ANY(%b::{kind}[])", [list(values)], binary=True)
        return list(cursor.fetchall())
    finally:
        cursor.close()


def _grouped(rows: Iterable[Sequence[Any]], height: int) -> Iterator[tuple[str, list[Any]]]:
    """The placeholders and the values for `height` rows at a time."""
    rows = iter(rows)
    while group := list(islice(rows, height)):
        marks = f"({', '.join('?' * len(group[0]))})"
        yield ", ".join([marks] * len(group)), list(chain.from_iterable(group))


def _filled_columns(
    columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The names and cells of those that hold anything. SQLite's driver is slow to pass a None."""
    filled = {
        column: cells
        for column, cells in zip(columns, zip(*rows, strict=True), strict=True)
        if cells[0] is not None or cells.count(None) < len(cells)
    }
    return list(filled), list(filled.values())


def _type_name(connection: Connection, table: Table, column: str) -> str:
    return table.c[column].type.compile(connection.dialect).lower()


def _for_driver(connection: Connection, table: Table, column: str, value: Any) -> Any:
    process = table.c[column].type.dialect_impl(connection.dialect).bind_processor(connection.dialect)
    return process(value) if process else value
