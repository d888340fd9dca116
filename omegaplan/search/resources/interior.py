"""A primal–dual interior-point method for long, thin programmes. An iteration is linear in their length.

It minimises cost·x subject to rows a·x ≥ b, from a point that keeps them all. A row with a `power`
stands instead for a convex cost of its slack s, whose slope is −(target / s)^power.

The search calls it thousands of times a second from compiled code, where no library solver can be
reached. Nothing rests on its accuracy: costs and bounds are worked out again from what it finds.
"""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import helper, inlined
from omegaplan.search.problem import Records, record_type

_VARIABLE = record_type("value cost step pivot", "first offset")
_ROW = record_type("slack dual power target weight pull change", "begin end")
_SIZES = record_type("constant", "variables rows entries")
_MOST_ITERATIONS = 150


class Programme(NamedTuple):
    """A row's entries are `columns` and `factors` from its `begin` to its `end`, by rising column.

    `matrix` holds each variable's row of the normal equations, from its `first` neighbour on.
    """

    variables: Records
    rows: Records
    columns: Indices
    factors: Floats
    matrix: Floats
    sizes: Records


def new_programme(variables: int, rows: int) -> Programme:
    """Room for rows of up to four entries, a band of ten, and two last variables that meet all others."""
    entries = 4 * rows
    return Programme(
        np.zeros(variables, _VARIABLE),
        np.zeros(rows, _ROW),
        np.zeros(entries, np.intp),
        np.zeros(entries),
        np.zeros(14 * variables),
        np.zeros(1, _SIZES),
    )


@inlined
def add_variable(programme: Programme, value: float, cost: float) -> int:
    sizes = programme.sizes[0]
    variable = programme.variables[sizes.variables]
    variable.value, variable.cost, variable.first = value, cost, sizes.variables
    sizes.variables += 1
    return int(sizes.variables - 1)


@helper
def add_row(programme: Programme, least: float, columns: tuple[int, ...], factors: tuple[float, ...]) -> int:
    """Require Σ factor·variable ≥ least. A column of −1 is left out."""
    sizes = programme.sizes[0]
    row = programme.rows[sizes.rows]
    row.begin, row.slack, row.power = sizes.entries, -least, 0.0
    for entry in range(4):
        column, factor = columns[entry], factors[entry]
        if column >= 0:
            programme.columns[sizes.entries], programme.factors[sizes.entries] = column, factor
            variable = programme.variables[column]
            variable.first = min(variable.first, programme.columns[row.begin])
            row.slack += factor * variable.value
            sizes.entries += 1
    row.end = sizes.entries
    sizes.rows += 1
    return int(sizes.rows - 1)


@helper
def minimise(programme: Programme, first_gap: float, tolerance: float) -> int:
    """Start with slack·dual = `first_gap` in each row, and give the number of iterations."""
    sizes = programme.sizes[0]
    variables, rows = programme.variables[: sizes.variables], programme.rows[: sizes.rows]
    offset = 0
    for place in range(len(variables)):
        variables[place].offset = offset - variables[place].first
        offset += place - variables[place].first + 1
    for row in rows:
        row.slack = max(row.slack, 1e-100)
        row.dual = (row.target / row.slack) ** row.power if row.power else first_gap / row.slack

    shrink, infeasible = 0.3, 1.0
    for iteration in range(_MOST_ITERATIONS):
        gap, count, total, mismatch = 0.0, 0, sizes.constant, 0.0
        for variable in variables:
            total += variable.cost * variable.value
        for row in rows:
            if row.power:
                ratio = row.target / (row.slack * row.dual ** (1 / row.power))
                row.weight, row.pull = (
                    row.power * row.dual / row.slack,
                    row.dual * (1 + row.power * (ratio - 1)),
                )
                total += row.slack * row.dual / (row.power - 1)
                mismatch += row.slack * row.dual * row.power * (ratio - 1) ** 2
            else:
                gap, count = gap + row.slack * row.dual, count + 1
        if not max(gap + mismatch, infeasible * first_gap * count) > tolerance * total + 1e-22 * first_gap:
            return iteration
        # Keep the rows' gaps from closing while the convex costs are still far from settled.
        aim = shrink * max(gap, min(mismatch, gap / shrink)) / count
        for row in rows:
            if not row.power:
                row.weight, row.pull = row.dual / row.slack, aim / row.slack
        _solve_newton(programme, offset)
        primal, dual = _step_lengths(programme)
        if not primal + dual > 1e-12:
            return iteration
        for variable in variables:
            variable.value += primal * variable.step
        for row in rows:
            row.slack += primal * row.change
            row.dual += dual * (row.pull - row.dual - row.weight * row.change)
        infeasible *= 1 - dual
        shrink = min(max((1 - min(primal, dual)) ** 2, 0.03), 0.7)
    return _MOST_ITERATIONS


@inlined
def _solve_newton(programme: Programme, cells: int) -> None:
    """Solve Aᵀ·weight·A·step = Aᵀ·pull − cost, by an LDLᵀ factorisation within the matrix's outline."""
    sizes, columns, factors, matrix = (
        programme.sizes[0],
        programme.columns,
        programme.factors,
        programme.matrix,
    )
    variables = programme.variables[: sizes.variables]
    for cell in range(cells):
        matrix[cell] = 0.0
    for variable in variables:
        variable.step = -variable.cost
    for row in programme.rows[: sizes.rows]:
        for entry in range(row.begin, row.end):
            variable = variables[columns[entry]]
            variable.step += factors[entry] * row.pull
            for earlier in range(row.begin, entry + 1):
                matrix[variable.offset + columns[earlier]] += row.weight * factors[entry] * factors[earlier]

    for place in range(len(variables)):
        variable = variables[place]
        own, diagonal = variable.offset, matrix[variable.offset + place]
        for column in range(variable.first, place):
            other = variables[column]
            for inner in range(max(variable.first, other.first), column):
                matrix[own + column] -= matrix[own + inner] * matrix[other.offset + inner]
        for column in range(variable.first, place):
            factor = matrix[own + column] * variables[column].pivot
            diagonal -= factor * matrix[own + column]
            matrix[own + column] = factor
            variable.step -= factor * variables[column].step
        # Where rounding has eaten the pivot, the variable stays as it is.
        variable.pivot = 1 / diagonal if diagonal > 1e-15 * matrix[own + place] else 0.0
    for variable in variables:
        variable.step *= variable.pivot
    for place in range(len(variables) - 1, 0, -1):
        variable = variables[place]
        for column in range(variable.first, place):
            variables[column].step -= matrix[variable.offset + column] * variable.step


@inlined
def _step_lengths(programme: Programme) -> tuple[float, float]:
    """How far the slacks and the duals may go, and stay above 0."""
    primal = dual = 0.0
    for row in programme.rows[: programme.sizes[0].rows]:
        row.change = 0.0
        for entry in range(row.begin, row.end):
            row.change += programme.factors[entry] * programme.variables[programme.columns[entry]].step
        if row.change != row.change:
            return 0.0, 0.0
        caution = 1.4 if row.power else 1.005
        primal = max(primal, -caution * row.change / row.slack)
        dual = max(dual, caution * (1 - (row.pull - row.weight * row.change) / row.dual))
    return 1 / max(primal, 1.0), 1 / max(dual, 1.0)
