"""Learn: why does this work?"""

import streamlit as st

from dpviz.ui.learn import board, course
from dpviz.ui.shell import frame

with frame.page("Learn", own_address=True):
    lesson = course.chooser()
    frame.set_address(f"lesson={lesson.name}")
    left, right = st.columns([29, 71], gap="medium")
    with left:
        course.words(lesson)
    with right:
        board.show(lesson)
