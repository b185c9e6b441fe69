"""What a site is worth to a pickup."""

import streamlit as st

from dpviz.geo.region import Region
from dpviz.optimize.objectives.decay import DECAYS
from dpviz.scenario.goal import OBJECTIVES, WHOLE_REGION, worth_in
from dpviz.ui.shell import widgets
from dpviz.ui.visitor import state


def controls(region: Region) -> None:
    goal = state.scenario().goal
    worth = worth_in(region, goal)
    lengths = worth.lengths
    widgets.bound(
        st.radio,
        "People want",
        goal.objective,
        widgets.setting("objective"),
        options=list(OBJECTIVES),
        format_func=lambda name: OBJECTIVES[name].label,
        captions=[kind.caption for kind in OBJECTIVES.values()],
        help="The objective. Utility is its mean over the people in the region.",
    )
    left, right = st.columns(2)
    if worth.has_nuisance:
        with left:
            _metres(
                "Nuisance radius in metres", "nuisance", lengths.nuisance, "A site this close is a nuisance."
            )
        widgets.bound(
            right.slider,
            "Weight of the nuisance α",
            float(goal.alpha),
            widgets.setting("alpha"),
            min_value=0.0,
            max_value=1.0,
            step=0.05,
            help="At 0 only nearness counts, and at 1 only quiet does.",
        )
    whole = goal.reach == WHOLE_REGION
    with left:
        _metres(
            "Reach in metres", "reach", lengths.reach, "Beyond it, a site is worth nothing.", disabled=whole
        )
        widgets.bound(
            st.checkbox,
            "Reach the whole region",
            whole,
            lambda on: widgets.part("goal", "reach")(WHOLE_REGION if on else None),
            help="As in the paper. Every site then has some worth to everyone, so random sites score well.",
        )
    with right:
        _metres("Snap to metres", "snap", lengths.snap, "Pickups merge on a lattice this fine; 0 is off.")
        widgets.bound(
            st.selectbox,
            "Within the reach",
            goal.decay,
            widgets.setting("decay"),
            options=list(DECAYS),
            format_func=lambda name: DECAYS[name].label,
            help="How a site's worth falls with distance. " + worth.meaning,
        )


def _metres(label: str, name: str, in_effect: float, help: str, disabled: bool = False) -> None:
    stated = getattr(state.scenario().goal, name)
    widgets.bound(
        st.number_input,
        label,
        None if stated in (None, WHOLE_REGION) else float(stated),
        widgets.part("goal", name),
        value=None,
        step=50.0,
        format="%g",
        placeholder=f"{in_effect:,.0f}" if in_effect >= 10 else f"{in_effect:g}",
        help=f"{help} Left empty, it follows the size of the region.",
        disabled=disabled,
    )
