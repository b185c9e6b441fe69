"""The visitor's pickups and problem, computed once and then remembered."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from dpviz import text
from dpviz.analysis import overview
from dpviz.errors import InputError
from dpviz.figures.view import Origin, origin_of
from dpviz.geo.lattice import Demand
from dpviz.geo.region import Region
from dpviz.jobs.cache import FILES, RESULTS
from dpviz.jobs.job import Progress
from dpviz.problem.cautions import share_inside
from dpviz.problem.exploring import demand_in, explore, pickups_of, suggested_region
from dpviz.problem.on_map import suited
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.problem import Problem
from dpviz.problem.rehearsal import Rehearsal, rehearse
from dpviz.problem.relocate import moved_to
from dpviz.reading import Upload
from dpviz.reading.guessing import Pickups
from dpviz.reading.sources import files_in
from dpviz.scenario import examples
from dpviz.scenario.goal import worth_in
from dpviz.scenario.record import CLEANLY_TUNED, Scenario
from dpviz.scenario.settings import with_region
from dpviz.ui.shell import hosting, waiting
from dpviz.ui.visitor import state


@dataclass(frozen=True)
class _Read:
    pickups: Pickups
    nbytes: int


def data_label() -> str:
    """What the pickups are, in words. It may hold a user's file name."""
    current = state.visit()
    if private := state.private_map():
        return private.name
    if current.data != state.OWN:
        return "Simulated Manhattan" if current.data == state.SIMULATED else "Uber, April 2014"
    more = f" and {len(current.files) - 1} more" if len(current.files) > 1 else ""
    return current.files[0].name + more if current.files else "Your own pickups"


def sources() -> Sequence[Upload | Path]:
    current = state.visit()
    if state.private_map():
        raise InputError("A private map has no rows. Choose pickups in its place.")
    if current.data == state.SIMULATED:
        return [examples.SIMULATED]
    if current.data == state.APRIL:
        if (path := examples.find_april()) is None:
            raise InputError(
                "The April 2014 file is not on this machine yet. Download it, or choose other pickups."
            )
        return [path]
    if not current.files:
        raise InputError(
            "There are no pickups of your own yet. Upload a file with a latitude and a longitude."
        )
    return current.files


def pickups() -> Pickups:
    """Read the visitor's pickups through once, with a progress bar if that takes a while."""
    files, scenario = sources(), state.scenario()

    def read() -> _Read:
        opened = pickups_of(files, scenario)
        with _progress("Reading the pickups") as report:
            opened.summary(report)
        return _Read(opened, opened.nbytes + sum(len(f.data) for f in files if isinstance(f, Upload)))

    return FILES.get(pickups_key(), read).pickups


def source() -> Pickups | PrivateMap:
    return state.private_map() or pickups()


def rehearsal() -> Rehearsal:
    """How a release would read the pickups."""
    read = pickups()
    with _progress("Reading as a release would") as report:
        return RESULTS.get(
            (pickups_key(), "rehearsal"), lambda: rehearse(sources(), state.scenario(), read, report)
        )


def region() -> Region:
    """The scenario's region. Without one, it gets one suggested from the pickups."""
    visit = state.visit()
    if private := state.private_map():
        visit.scenario = suited(visit.scenario, private)
    elif visit.data == state.OWN and visit.new_files:
        read = pickups()
        read.require_valid()
        state.edit(lambda scenario: moved_to(scenario, read))
        visit.new_files, visit.earlier = False, None
    if (chosen := state.scenario().region) is None:
        chosen = suggested_region(pickups())
        state.edit(lambda scenario: with_region(scenario, chosen))
    return chosen


def demand() -> Demand:
    """The pickups in the region, whatever the sites and rules."""
    chosen, read = region(), pickups()
    with _progress("Placing the pickups") as report:
        return demand_in(
            read, chosen, worth_in(chosen, state.scenario().goal).lengths.snap, report, pickups_key()
        )


def settled_scenario() -> Scenario:
    """The scenario with how the pickups were read, if they have been."""
    with suppress(InputError):
        if read := FILES.peek(pickups_key()):
            return replace(state.scenario(), reading=read.pickups.options)
    return state.scenario()


def suits_example(scenario: Scenario) -> bool:
    """Whether the example on show can be read as this scenario says, and lies in its region."""
    if state.visit().data == state.OWN:
        return False
    try:
        example = pickups_of(sources(), scenario)
        return scenario.region is None or share_inside(example, scenario.region) > 0
    except InputError:
        return False


def problem() -> Problem:
    """The problem to explore. If the algorithm's proof does not cover it, another takes its place."""
    region()
    if not state.private_map():
        demand()
    read, scenario, key = source(), state.scenario(), pickups_key()
    built = waiting.soon("problem", (key, scenario), lambda: explore(read, scenario, None, key))
    _suit_epsilon(built)
    if other := overview.fallback(built):
        state.change(algorithm=other)
        labels = built.scenario.method.spec.label, state.scenario().method.spec.label.lower()
        st.toast("{} does not suit these rules, so {} takes over.".format(*labels))
    return with_method(built)


def with_method(built: Problem) -> Problem:
    """With the algorithm and parameters that the visitor has now."""
    now = state.scenario()
    return replace(built, scenario=replace(built.scenario, method=now.method, tuned_on=now.tuned_on))


def drawn(problem: Problem, *baselines: str) -> overview.Draw:
    """The scenario's own draw, with what a page sets beside it made ready too."""

    def draw() -> overview.Draw:
        for name in baselines:
            overview.draw(problem, name)
        overview.random_utility(problem)
        return overview.draw(problem)

    return waiting.soon(
        "draw", (problem.key, problem.method, problem.scenario.exploring_seed, baselines), draw
    )


def from_size(**settings: float) -> None:
    """A setting that follows from the number of private pickups is tuned on them."""
    state.change(**settings, tuned_on="private" if state.visit().data == state.OWN else None)


def _suit_epsilon(problem: Problem) -> None:
    """The example's ε may lie far from where an upload's curves rise. One that the visitor chose stays."""
    visit = state.visit()
    if visit.data != state.OWN or not visit.kept.pop(state.UNSIZED, False):
        return
    epsilon = problem.scenario.method.epsilon
    lent = (
        examples.preset().method.epsilon,
        examples.april_preset().method.epsilon,
        visit.kept.get("suited ε"),
    )
    if (
        epsilon in lent
        and visit.scenario.tuned_on not in CLEANLY_TUNED
        and (telling := overview.telling_epsilon(problem)) != epsilon
    ):
        visit.kept["suited ε"] = telling
        from_size(epsilon=telling)
        st.toast(
            f"ε is now {text.number(telling)}, to suit this many pickups. That counts as tuning on them."
        )


def pickups_key() -> Hashable:
    """Stands for the pickups as they are read. Two browsers never share a key for their own files."""
    current, scenario = state.visit(), state.scenario()
    if private := state.private_map():
        return private.key
    owner = current.token if current.data == state.OWN else None
    files = tuple(_identity(file) for source in sources() for file in files_in(source))
    return owner, files, scenario.reading, scenario.zones, scenario.when


def _identity(file: Upload | Path) -> Hashable:
    if isinstance(file, Upload):
        return file.name, file.digest
    try:
        return file, file.stat().st_size, file.stat().st_mtime_ns
    except OSError as error:
        raise InputError(f"Cannot read {file}: {error.strerror}. Check the path.") from None


@contextmanager
def _progress(label: str) -> Iterator[Progress]:
    slot = st.session_state["progress slot"]
    try:
        yield lambda share: slot.progress(min(1.0, share), label) if share < 1 else None
    finally:
        slot.empty()


def origin() -> Origin:
    """The visitor's data. A visitor from another machine is not told where this one keeps its files."""
    label, data = data_label(), state.visit().data
    if private := state.private_map():
        return origin_of(private, state.scenario())
    if data == state.SIMULATED:
        return Origin(label, "simulated")
    local = hosting.server_files_allowed()
    files = tuple(str(f.resolve()) if isinstance(f, Path) and local else f.name for f in sources())
    return Origin(label, "public" if data == state.APRIL else "private", files)
