"""Learn: why does this work?"""

from dpviz.ui.learn import board, course
from dpviz.ui.shell import frame

with frame.page("Learn", own_address=True):
    lesson = course.chooser()
    frame.set_address(f"lesson={lesson.name}")
    left, right = frame.halves([29, 71])
    with left:
        course.words(lesson)
    with right:
        board.show(lesson)
