"""How many sites, and how many where: the controls that Explore and Sites and rules share."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dpviz import text
from dpviz.errors import InputError
from dpviz.scenario.candidates import Candidates, candidates_of
from dpviz.scenario.record import GroupLimit, Rules
from dpviz.scenario.rules import describe
from dpviz.ui.shell import frame, widgets
from dpviz.ui.visitor import state

_NO_GROUPS = ""


def current_candidates() -> Candidates | None:
    """The candidates, or None while a mistake elsewhere on the page hides them."""
    try:
        return candidates_of(state.scenario())
    except InputError:
        return None


def group_columns(candidates: Candidates | None, *chosen: str) -> list[str]:
    return list(dict.fromkeys([*(candidates.useful_columns if candidates else ()), *chosen]))


def set_rules(**changes: Any) -> None:
    state.edit(lambda scenario: replace(scenario, rules=replace(scenario.rules, **changes)))


def total() -> None:
    widgets.bound(
        st.number_input,
        "Sites in all",
        state.scenario().rules.rank,
        lambda rank: set_rules(rank=rank),
        step=1,
        placeholder="No limit",
        help="The most sites to choose (the rank). With a limit per group, it may be left empty.",
        value=None,
    )


def quick_rules() -> None:
    """A total and one limit per group. Anything richer is shown in words."""
    rules = state.scenario().rules
    if rules.assignment or len(rules.limits) > 1 or any(limit.exceptions for limit in rules.limits):
        total()
        st.caption(f"Rules: {text.plain(describe(rules))}.")
        frame.link("Sites and rules", "Change the rules", ":material/arrow_forward:")
        return
    limit = rules.limits[0] if rules.limits else None
    left, right = st.columns(2)
    with left:
        total()
    with right:
        widgets.bound(
            st.selectbox,
            "Limit per",
            limit.by if limit else _NO_GROUPS,
            lambda by: state.edit(lambda scenario: replace(scenario, rules=_grouped(scenario.rules, by))),
            options=[_NO_GROUPS, *group_columns(current_candidates(), *rules.columns)],
            format_func=lambda name: name or "nothing",
            help="Spread the sites out, with at most so many in each group (a partition matroid).",
        )
    if limit:
        per_group(limit)


def per_group(limit: GroupLimit) -> None:
    def apply(each: int) -> None:
        current = state.scenario().rules.limits
        set_rules(limits=tuple(replace(one, each=each) if one.by == limit.by else one for one in current))

    label = f"At most, per {text.plain(limit.by)}"
    widgets.bound(st.number_input, label, limit.each, apply, step=1, help="The most sites in any one group.")


def _grouped(rules: Rules, by: str) -> Rules:
    return Rules(rules.rank, (GroupLimit(by),)) if by else Rules(rules.rank or 10)
