"""An integer program in OR-Tools."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from formulations.modelling.integer_program import IntegerProgram, Row


def load(program: IntegerProgram) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """The model, and its variables by column."""
    model = cp_model.CpModel()
    variables = [model.new_int_var(*bounds, "") for bounds in zip(program.lower, program.upper, strict=True)]
    for row in program.rows:
        add_row(model, variables, row)
    return model, variables


def add_row(model: cp_model.CpModel, variables: Sequence[cp_model.IntVar], row: Row) -> cp_model.Constraint:
    """Add a row to a model, and return its constraint."""
    total = cp_model.LinearExpr.weighted_sum([variables[column] for column in row.terms], list(row.terms.values()))
    return model.add_linear_constraint(total, row.low, row.high)
