"""The rules in full: nested limits or operators, each with a table to edit."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from dpviz import text
from dpviz.errors import InputError
from dpviz.scenario.candidates import BAND, Candidates, candidates_of
from dpviz.scenario.record import Assignment, Capacity, GroupLimit, Operator, Rules
from dpviz.scenario.rules import describe, matroid_name, matroid_of
from dpviz.ui.controls import quick_rules
from dpviz.ui.shell import frame, widgets
from dpviz.ui.visitor import state

Rows = list[dict[str, Any]]


def sentence() -> None:
    scenario = state.scenario()
    candidates = candidates_of(scenario)
    matroid = matroid_of(candidates, scenario.rules, scenario.sites)
    opened = len(matroid.given)
    left = f" That leaves {matroid.rank:,} to add to the {opened:,} already open." if opened else ""
    short = f" These rules allow {matroid.rank:,}." if matroid.rank != scenario.rules.rank else ""
    frame.headline(
        f"Choose **{text.plain(describe(scenario.rules))}** from {len(candidates):,} candidates "
        f":gray[({matroid_name(scenario.rules)})].{left or short}"
    )


def controls() -> None:
    rules, candidates = state.scenario().rules, quick_rules.current_candidates()
    columns = quick_rules.group_columns(candidates, *rules.columns)
    left, right = st.columns([2, 1])
    widgets.bound(
        left.radio,
        "Kind of rule",
        rules.assignment is not None,
        lambda assigned: _assign(candidates, next(iter(columns), BAND)) if assigned else _limit([]),
        options=[False, True],
        format_func=lambda assigned: "Operators" if assigned else "Limits per group",
        horizontal=True,
        help="Limit the sites in each group, or require for each site an operator with room for it.",
    )
    with right:
        quick_rules.total()
    if rules.assignment:
        _operators(rules.assignment, candidates, columns)
    else:
        _group_limits(rules, candidates, columns)


def _group_limits(rules: Rules, candidates: Candidates | None, columns: list[str]) -> None:
    widgets.bound(
        st.multiselect,
        "Limit per",
        list(rules.columns),
        _limit,
        key="limited columns",
        options=columns,
        placeholder="Nothing",
        select_all=False,
        help="One grouping is a partition matroid. Several must nest, as districts do in boroughs (laminar).",
    )
    if not rules.limits:
        return
    for column, limit in zip(st.columns(len(rules.limits)), rules.limits, strict=True):
        with column:
            quick_rules.per_group(limit)
    rows = [
        {"Per": limit.by, "Group": group, "Candidates": count, "At most": limit.of(group)}
        for limit in rules.limits
        for group, count in _groups(candidates, limit.by).items()
    ]
    fixed = ["Per", "Group", "Candidates"]
    config = {
        "At most": st.column_config.NumberColumn(min_value=0, step=1, help="Edit to make an exception.")
    }
    _table(
        "limits",
        pd.DataFrame(rows, columns=[*fixed, "At most"]),
        _except,
        disabled=fixed,
        column_config=config,
    )


def _operators(assignment: Assignment, candidates: Candidates | None, columns: list[str]) -> None:
    widgets.bound(
        st.selectbox,
        "Operators serve areas by",
        assignment.by,
        lambda by: _assign(candidates, by),
        options=columns,
        help="Each site needs an operator that serves its group and has room (a transversal matroid).",
    )
    rows = [
        {"Operator": o.name, "Capacity": o.capacity, "Serves": list(o.serves)} for o in assignment.operators
    ]
    config = {
        "Capacity": st.column_config.NumberColumn(min_value=0, step=1, default=1),
        "Serves": st.column_config.MultiselectColumn(
            options=list(_groups(candidates, assignment.by)), width="large"
        ),
    }

    def apply(edited: Rows) -> None:
        operators = tuple(
            Operator(
                row.get("Operator") or f"Operator {number}",
                int(row.get("Capacity") or 0),
                tuple(row.get("Serves") or ()),
            )
            for number, row in enumerate(edited, 1)
        )
        quick_rules.set_rules(assignment=replace(assignment, operators=operators))

    table = pd.DataFrame(rows, columns=["Operator", "Capacity", "Serves"])
    _table("operators", table, apply, num_rows="dynamic", column_config=config)


def _table(name: str, table: pd.DataFrame, apply: Callable[[Rows], None], **options: Any) -> None:
    """An editor that hands over all of its rows after each edit, and then starts afresh from the scenario."""
    turn = st.session_state.setdefault(f"{name} turn", 0)

    def edited() -> None:
        edits, st.session_state[f"{name} turn"] = st.session_state[f"{name} {turn}"], turn + 1
        rows = [
            row | edits["edited_rows"].get(number, {}) for number, row in enumerate(table.to_dict("records"))
        ]
        try:
            apply([row for n, row in enumerate(rows) if n not in edits["deleted_rows"]] + edits["added_rows"])
        except InputError as error:
            state.complain(str(error))

    height: Any = 285 if len(table) > 7 else "auto"
    with st.container(key=f"{name}-table"):
        st.data_editor(
            table, key=f"{name} {turn}", on_change=edited, hide_index=True, height=height, **options
        )


def _groups(candidates: Candidates | None, column: str) -> dict[str, int]:
    try:
        return dict(Counter(candidates.labels(column))) if candidates else {}
    except InputError:  # the sentence above already says so
        return {}


def _limit(columns: list[str]) -> None:
    rules = state.scenario().rules
    known = {limit.by: limit for limit in rules.limits}
    chosen = tuple(known.get(column, GroupLimit(column)) for column in columns)
    quick_rules.set_rules(rank=rules.rank or (None if chosen else 10), limits=chosen, assignment=None)


def _except(rows: Rows) -> None:
    def with_exceptions(limit: GroupLimit) -> GroupLimit:
        own = [row for row in rows if row["Per"] == limit.by and row["At most"] not in (None, limit.each)]
        return replace(limit, exceptions=tuple(Capacity(row["Group"], int(row["At most"])) for row in own))

    quick_rules.set_rules(limits=tuple(map(with_exceptions, state.scenario().rules.limits)))


def _assign(candidates: Candidates | None, by: str) -> None:
    """Start with two operators whose areas overlap in the middle."""
    groups = tuple(_groups(candidates, by))
    third = len(groups) // 3
    operators = (
        Operator("Operator 1", 4, groups[: len(groups) - third]),
        Operator("Operator 2", 6, groups[third:]),
    )
    quick_rules.set_rules(limits=(), assignment=Assignment(by, operators))
