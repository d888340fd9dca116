"""Many rows in one statement, handed straight to the driver."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Table


def insert_rows(
    connection: Connection, table: Table, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Values are numbers, text, bytes or None. `rows` is consumed one at a time."""
    names = ", ".join(columns)
    cursor: Any = connection.connection.cursor()
    try:
        if connection.dialect.name == "sqlite":
            cursor.executemany(
                f"INSERT INTO {table.name} ({names}) VALUES ({', '.join('?' * len(columns))})", rows
            )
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
    """Each row gives values for `columns`, then the id of the row to change. All rows get `common`."""
    if not rows:
        return
    shared = tuple(_for_driver(connection, table, column, value) for column, value in common.items())
    if connection.dialect.name == "sqlite":
        changes = ", ".join(f"{column} = ?" for column in (*common, *columns))
        connection.exec_driver_sql(
            f"UPDATE {table.name} SET {changes} WHERE id = ?", [(*shared, *row) for row in rows]
        )
        return
    changes = ", ".join(
        [*(f"{column} = %s" for column in common), *(f"{column} = new.{column}" for column in columns)]
    )
    arrays = ", ".join(f"%b::{_type_name(connection, table, column)}[]" for column in (*columns, "id"))
    ids = [row[-1] for row in rows]
    connection.exec_driver_sql(
        f"UPDATE {table.name} SET {changes} FROM unnest({arrays}) AS new ({', '.join(columns)}, id) "
        # The range keeps the planner from scanning a table whose statistics are out of date.
        f"WHERE {table.name}.id = new.id AND {table.name}.id BETWEEN %s AND %s",
        (*shared, *map(list, zip(*rows, strict=True)), min(ids), max(ids)),
    )


def _type_name(connection: Connection, table: Table, column: str) -> str:
    return table.c[column].type.compile(connection.dialect).lower()


def _for_driver(connection: Connection, table: Table, column: str, value: Any) -> Any:
    process = table.c[column].type.dialect_impl(connection.dialect).bind_processor(connection.dialect)
    return process(value) if process else value
