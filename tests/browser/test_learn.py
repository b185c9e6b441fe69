import itertools
import re

from playwright.sync_api import expect

from dpviz.figures.theme import DARK, INK
from dpviz.lessons.course import LESSONS

MEASURE = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const plot = document.querySelector('.dpviz-plot').getBoundingClientRect();
    const texts = all('.dpviz-plot svg text').filter(text => text.textContent);
    const main = document.querySelector('[data-testid=stMain]');
    return {
        smallest: Math.min(...texts.map(text => parseFloat(getComputedStyle(text).fontSize))),
        cut: texts.filter(text => {
            const box = text.getBoundingClientRect();
            return box.left < plot.left - 1 || box.right > plot.right + 1 || box.bottom > plot.bottom + 1;
        }).map(text => text.textContent),
        scrolls: main.scrollHeight > main.clientHeight || main.scrollWidth > main.clientWidth,
    };
}"""


def click_point(tab, trace, number):
    """Click with the mouse on one point of a trace of the map."""
    x, y = (tab.traces("lesson")[trace][axis][number] for axis in "xy")
    tab.page.mouse.click(
        *tab.chart("lesson").evaluate(
            """(plot, [x, y]) => {
                const box = plot.getBoundingClientRect(), {xaxis, yaxis} = plot._fullLayout;
                return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
            }""",
            [x, y],
        )
    )


def says(tab, words):
    expect(tab.page.locator(".st-key-headline")).to_contain_text(words)
    return tab.settle()


def test_every_lesson_fits_a_projector_with_its_answer_shown(tab):
    tab.open("learn")
    for number, lesson in enumerate(LESSONS.values()):
        if number:
            tab.click("Next")
        expect(tab.page).to_have_url(f"{tab.url}/learn?lesson={lesson.name}")
        expect(tab.page.get_by_text(lesson.takeaway)).to_have_count(0)
        tab.click("Show the answer").sees(lesson.takeaway)
        seen = tab.page.evaluate(MEASURE)
        assert (lesson.name, seen["cut"], seen["scrolls"]) == (lesson.name, [], False)
        assert seen["smallest"] >= 17
        tab.page.get_by_role("button", name="Formula").click()
        expect(tab.page.locator(".katex-display").first).to_be_visible()
        assert tab.page.locator(".katex-error").count() == 0
        tab.page.keyboard.press("Escape")
        expect(tab.page.get_by_role("dialog")).to_have_count(0)
    assert tab.outside == []


def test_the_controls_of_each_lesson_work_in_the_dark_theme(new_tab):
    tab = new_tab(dark=True).open("learn?lesson=nonsense").sees("This link names no lesson")
    assert tab.traces("lesson")["Sites"]["textfont"]["color"] == [DARK[INK]] * 9
    tab.press("B")
    click_point(tab, "Sites", 7)
    says(tab, re.compile("You opened B and H.*You beat greedy!"))
    bars = tab.traces("lesson")
    assert all(now < first for now, first in zip(bars["Now"]["x"], bars["At first"]["x"], strict=True))
    click_point(tab, "Sites", 1)
    says(tab, "You opened H,")

    says(tab.click("Next"), "always opens A")
    click_point(tab, "Person X", 1)
    says(tab, "always opens C")
    says(tab.press("at home"), "always opens A")
    says(tab.slide("Privacy", 3), "2.72 times")
    assert all(0.2 < chance < 0.5 for chance in tab.traces("lesson")["X at the clinic"]["y"])

    says(tab.click("Next").slide("Privacy budget", 1), "At ε = 0.03")
    says(tab.press("30,000"), ">99%")

    tab.press("5 The trap").select("Algorithm on the map", "Continuous greedy")
    says(tab, "opens C in 86% of runs")
    says(tab.slide("Step size", -4), "opens C in 0% of runs")

    says(tab.click("Next").slide("Sites to open", 1), "At r = 10, the shared")
    says(tab.slide("Privacy budget", -1), "1.11 times")  # ln(1 + 0.3 / (4 + L)) over 0.3 / 20

    says(tab.click("Next").slide("Rounds", 1), "skipped 3 of its 9 picks in round 2")
    says(tab.slide("Weight of the nuisance", -2), "skipped none")
    says(tab.click("Previous"), "At r = 10")


def test_the_tabs_share_one_line_with_previous_and_next(tab):
    buttons = tab.open("learn").page.locator(".st-key-lesson-bar button").filter(visible=True)
    boxes = [button.bounding_box() for button in buttons.all()]
    assert len(boxes) == len(LESSONS) + 2
    assert max(box["y"] for box in boxes) < min(box["y"] + box["height"] for box in boxes)
    assert all(left["x"] + left["width"] <= right["x"] + 2 for left, right in itertools.pairwise(boxes))


def test_deciding_moves_the_sites_and_only_measuring_moves_the_counts(tab):
    before = says(tab.open("learn?lesson=map"), "spent ε = 1,").traces("lesson")
    after = says(tab.press("6").press("0.5 km"), "spent ε = 1,").traces("lesson")
    assert [len(traces["Sites from estimate"]["x"]) for traces in (before, after)] == [3, 6]
    assert after["Noisy counts"]["z"] == before["Noisy counts"]["z"]
    says(tab.slide("Measure", -1), "spent ε = 0.3,")
    assert tab.traces("lesson")["Noisy counts"]["z"] != before["Noisy counts"]["z"]


def test_a_link_opens_the_climb_which_steps_plays_and_pauses(tab):
    says(tab.open("learn?lesson=climb"), "Every site is empty")
    says(tab.click("Step"), "Round 1 of 3")
    says(tab.click("Back"), "Every site is empty")
    tab.page.get_by_role("button", name="Play").click()
    expect(tab.page.locator(".st-key-headline")).to_contain_text(re.compile("gain|lottery|grows"))
    tab.click("Pause").sees("Play")
    paused = tab.headline
    tab.page.wait_for_timeout(1500)  # longer than a moment lasts
    assert tab.headline == paused

    says(tab.slide("Step size", -1), "steps of η = 1/2")
    tab.widget("stSlider", "Moment of the run").get_by_role("slider").press("End")
    says(tab, "All rounds agree")
    tab.click("Back").page.get_by_role("button", name="Play").click()
    says(tab, "All rounds agree")
    expect(tab.page.get_by_role("button", name="Play")).to_be_visible()
