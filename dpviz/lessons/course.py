"""The lessons in order. Adding one is adding a row."""

from dpviz.lessons import budget, climb, harm, noisy_map, pick, privacy, returns, trap

_TABLE = (
    returns.LESSON,
    privacy.LESSON,
    pick.LESSON,
    climb.LESSON,
    trap.LESSON,
    budget.LESSON,
    harm.LESSON,
    noisy_map.LESSON,
)

LESSONS = {lesson.name: lesson for lesson in _TABLE}
