"""The figure that goes with a table of results."""

import pandas as pd

from dpviz.analysis import overview
from dpviz.analysis.losses import require_some_utility
from dpviz.analysis.sweep import PARAMETERS
from dpviz.errors import InputError
from dpviz.figures.breakdown import district_map, frequency_map
from dpviz.figures.curves import utility_curves
from dpviz.figures.losses import loss_bars
from dpviz.figures.steps import heat_map
from dpviz.figures.theme import Picture
from dpviz.problem.problem import Problem


def figure_of(problem: Problem, table: pd.DataFrame) -> Picture:
    rows = table.to_dict("records") if isinstance(table, pd.DataFrame) else []
    columns = list(rows[0]) if rows else []
    swept = [name for name in PARAMETERS if name in columns and "p10" in columns]
    if "algorithm_loss" in columns:
        return loss_bars(rows)
    if "chosen" in columns and list(table["index"]) == list(problem.candidates.numbers):
        return frequency_map(problem, table.attrs.get("algorithm", problem.scenario.method.algorithm), rows)
    if "extra" in columns:
        column = table.attrs.get("column") or problem.candidates.useful_columns[0]
        return district_map(problem.candidates, column, rows)
    if swept == ["epsilon", "eta"] and table["algorithm"].nunique() == 1:
        greedy = require_some_utility(overview.draw(problem, "greedy").quality.utility)
        return heat_map(sorted({*table["epsilon"]}), sorted({*table["eta"]}, reverse=True), rows, greedy)
    if len(swept) == 1:
        return utility_curves(swept[0], list(table[swept[0]]), rows)
    raise InputError("There is no figure for that. Give a whole table from this study's sweep or breakdown.")
