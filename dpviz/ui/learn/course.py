"""The lessons in order, the way between them, and the words beside each picture."""

import streamlit as st

from dpviz.ui.learn import budget, climb, harm, pick, privacy, returns, trap
from dpviz.ui.learn.lesson import Lesson
from dpviz.ui.shell import widgets
from dpviz.ui.visitor import state

LESSONS = {m.LESSON.name: m.LESSON for m in (returns, privacy, pick, climb, trap, budget, harm)}
_NAMES = list(LESSONS)
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding-bottom: 0; }
[data-testid="stMainBlockContainer"] [data-testid="stVerticalBlock"] { gap: 0.6rem; }
.st-key-lesson-words p { font-size: clamp(1.1rem, min(1.54vw, 2.75vh), 1.9rem); line-height: 1.3; }
.st-key-lesson-words[data-testid="stVerticalBlock"] { gap: 0.9rem; }
.st-key-lesson-words h3 { padding: 0 0 0.9rem; }
.st-key-lesson-bar p, .st-key-lesson-controls p, .st-key-lesson-words button p { font-size: 1.15rem; }
.st-key-lesson-controls input { font-size: 1.15rem; }
.st-key-lesson-controls { min-height: 5rem; padding-right: 1rem; }
.st-key-lesson-formula :is(p, li, .katex-display) { font-size: 1.35rem; }
.st-key-lesson-takeaway { border-left: 4px solid #2f8fcf; padding-left: 0.7rem; }
</style>"""


def chooser() -> Lesson:
    """The row of lessons. Returns the one to show."""
    st.html(_STYLE)
    _follow_link()
    name = state.visit().kept.get("lesson", _NAMES[0])
    place = _NAMES.index(name)
    with st.container(
        key="lesson-bar", horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
    ):
        widgets.bound(
            st.segmented_control,
            "Lesson",
            name,
            _open,
            key="lesson name",
            options=_NAMES,
            format_func=lambda name: f"{_NAMES.index(name) + 1} {LESSONS[name].tab}",
            required=True,
            label_visibility="collapsed",
        )
        with st.container(horizontal=True, width="content"):
            for label, other in (("Previous", place - 1), ("Next", place + 1)):
                there = 0 <= other < len(_NAMES)
                st.button(label, on_click=_open, args=[_NAMES[other] if there else name], disabled=not there)
    return LESSONS[name]


def words(lesson: Lesson) -> None:
    revealed = st.session_state.setdefault("lessons revealed", set())
    shown = lesson.name in revealed
    with st.container(key="lesson-words"):
        st.subheader(lesson.title, anchor=False)
        st.markdown(lesson.setting)
        st.markdown(f"**Predict:** {lesson.question}")
        with st.container(horizontal=True):
            st.button(
                "Hide the answer" if shown else "Show the answer",
                key="lesson reveal",
                type="secondary" if shown else "primary",
                on_click=revealed.discard if shown else revealed.add,
                args=[lesson.name],
            )
            if st.button("Formula", on_click=climb.pause):  # a running replay would close the dialog
                _formula(lesson)
        if shown:
            st.markdown(lesson.answer())
            st.container(key="lesson-takeaway").markdown(f"**{lesson.takeaway}**")


@st.dialog("The formula", width="large")
def _formula(lesson: Lesson) -> None:
    st.container(key="lesson-formula").markdown(lesson.formula)


def _open(name: str) -> None:
    state.visit().kept["lesson"] = name
    climb.pause()


def _follow_link() -> None:
    """Only on arrival: afterwards the address follows the page, and may lag behind it."""
    if st.session_state.get("lesson link followed"):
        return
    st.session_state["lesson link followed"] = True
    if (name := st.query_params.get("lesson", "")) in LESSONS:
        _open(name)
    elif name:
        state.complain(f"This link names no lesson. Choose one below, or link to one of {', '.join(_NAMES)}.")
