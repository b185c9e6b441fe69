"""What holds for every lesson, without a browser."""

import subprocess
import sys

import plotly.graph_objects as go
import pytest

from dpviz.lessons.course import LESSONS
from tests.lessons.shared import drawn

each_lesson = pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)


def settings(lesson):
    """The defaults, then each option of one control at a time, at the start and the middle of any run."""
    defaults = {control.name: control.default for control in lesson.controls}
    changes = [{c.name: [o] if c.kind == "several" else o} for c in lesson.controls for o in c.options]
    for chosen in (defaults | change for change in ({}, *changes)):
        if lesson.player:
            yield from (chosen | {"now": now} for now in (0, len(lesson.player.moments(**chosen)) // 2))
        else:
            yield chosen


@each_lesson
def test_every_option_has_a_sentence_and_a_valid_picture_that_says_that_it_is_simulated(lesson):
    for chosen in settings(lesson):
        figure = drawn(lesson.picture(**chosen))
        del figure["layout"]["template"]  # shared with every other figure, and slow to check
        assert "Simulated" in go.Figure(figure).to_json()
        assert lesson.reading(**chosen)


@each_lesson
def test_every_control_starts_at_one_of_its_options_and_tells_them_apart(lesson):
    for control in lesson.controls:
        assert set(control.default if control.kind == "several" else [control.default]) <= set(
            control.options
        )
        assert len(set(map(control.show, control.options))) == len(control.options)


def test_the_lessons_need_no_streamlit():
    script = "import sys; sys.modules['streamlit'] = None; import dpviz.lessons.course"
    subprocess.run([sys.executable, "-c", script], check=True)
