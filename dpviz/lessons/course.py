"""The lessons in order. Adding one is adding a row."""

from dpviz.lessons import budget, climb, harm, pick, privacy, returns, trap

_TABLE = (
    returns.LESSON,
    privacy.LESSON,
    pick.LESSON,
    climb.LESSON,
    trap.LESSON,
    budget.LESSON,
    harm.LESSON,
)

LESSONS = {lesson.name: lesson for lesson in _TABLE}
