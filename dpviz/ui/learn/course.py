"""The way between the lessons, and the words beside each picture."""

import streamlit as st

from dpviz.lessons.course import LESSONS
from dpviz.lessons.lesson import Lesson
from dpviz.ui.learn import board
from dpviz.ui.shell import widgets
from dpviz.ui.visitor import state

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
.st-key-lesson-bar [data-testid="stButtonGroup"] > div { flex-wrap: wrap; }
@media (max-width: 767px) {
  .st-key-lesson-bar p, .st-key-lesson-controls p, .st-key-lesson-words button p { font-size: 1rem; }
  .st-key-lesson-controls { gap: 0.6rem 1.2rem !important; }
  .st-key-lesson-formula :is(p, li, .katex-display) { font-size: 1rem; overflow-x: auto; }
}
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
            for label, step in (("Previous", -1), ("Next", 1)):
                to = _NAMES[place + step] if 0 <= place + step < len(_NAMES) else name
                st.button(label, key=f"lesson by {step}", on_click=_open, args=[to], disabled=to == name)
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
            # A running player would close the dialog.
            if st.button("Formula", key="lesson show formula", on_click=board.pause):
                _formula(lesson)
        if shown:
            st.markdown(lesson.answer())
            st.container(key="lesson-takeaway").markdown(f"**{lesson.takeaway}**")


@st.dialog("The formula", width="large")
def _formula(lesson: Lesson) -> None:
    st.container(key="lesson-formula").markdown(lesson.formula)


def _open(name: str) -> None:
    state.visit().kept["lesson"] = name
    board.pause()


def _follow_link() -> None:
    """Only on arrival: afterwards the address follows the page, and may lag behind it."""
    if st.session_state.get("lesson link followed"):
        return
    st.session_state["lesson link followed"] = True
    if (name := st.query_params.get("lesson", "")) in LESSONS:
        _open(name)
    elif name:
        state.complain(f"This link names no lesson. Choose one below, or link to one of {', '.join(_NAMES)}.")
