"""What came of reading the pickups: a sentence, the counts and a map."""

import streamlit as st

from dpviz import text
from dpviz.figures.previews import pickups_map
from dpviz.jobs.cache import RESULTS
from dpviz.problem import cautions
from dpviz.problem.cautions import looks_swapped
from dpviz.problem.public_cautions import about_float_person
from dpviz.reading.guessing import Pickups
from dpviz.reading.guessing.glimpses import first_rows as rows_as_read
from dpviz.ui.controls import region
from dpviz.ui.data import reading
from dpviz.ui.shell import browser, frame
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import computed


def sentence(pickups: Pickups) -> None:
    with frame.mistakes():
        pickups.require_valid()
        summary, chosen = pickups.summary(), computed.region()
        inside = computed.demand().pickups
        frame.headline(
            f"{text.plain(computed.data_label())} has **{summary.rows:,}** rows. "
            f"**{'All' if summary.valid == summary.rows else f'{summary.valid:,}'}** are kept, "
            + f"which stand for **{summary.pickups:,}** pickups, " * bool(pickups.options.count)
            + f"and **{'all' if inside == summary.pickups else f'{inside:,}'}** of those lie in the region."
        )
        if caution := cautions.about_region(pickups, chosen):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(text.plain(caution), icon=":material/warning:")
                if looks_swapped(pickups, chosen):
                    st.button("Swap them", on_click=reading.swap, args=[pickups.options])
                else:
                    region.suggest_button("caution")
    if caution := about_float_person(pickups.float_person):
        st.warning(text.plain(caution), icon=":material/warning:")
    for note in pickups.notes:
        st.info(said(note), icon=":material/info:")


def first_rows(pickups: Pickups) -> None:
    st.markdown("**The first rows**, as read and as written")
    rows = RESULTS.get((computed.pickups_key(), "first rows"), lambda: rows_as_read(pickups))
    degrees = st.column_config.NumberColumn(format="%.5f")
    st.dataframe(rows, hide_index=True, row_height=28, column_config=dict.fromkeys([*rows][:2], degrees))


def counts(pickups: Pickups) -> None:
    summary = pickups.summary()
    if not summary.dropped:
        st.markdown("No row was dropped.")
        return
    st.table(
        {
            "Dropped because": [text.plain(reason) for reason in summary.dropped],
            "Rows": [f"{count:,}" for count in summary.dropped.values()],
            "Share": [f"{count / summary.rows:.1%}" for count in summary.dropped.values()],
        },
        border="horizontal",
    )


def pickup_map(pickups: Pickups) -> None:
    summary = pickups.summary()
    if summary.valid:
        figure = pickups_map(pickups, computed.region())
        browser.chart(figure, key="preview", alt="Map of the pickups", height=browser.fill_screen(215))
        st.caption(
            f"The pickups centre on latitude {summary.mean_lat:.4f}, longitude {summary.mean_lon:.4f}."
        )
