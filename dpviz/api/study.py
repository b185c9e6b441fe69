"""`Study`: pickups and a scenario together, for Python and for the command line."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dpviz import warning
from dpviz.analysis import breakdown, losses, overview
from dpviz.analysis.runs import GREEDY, Trial
from dpviz.analysis.sweep import Sweep
from dpviz.analysis.trials import Trials
from dpviz.analysis.tuning.answer import Tuning, tuning_of
from dpviz.analysis.tuning.search import Question, search
from dpviz.analysis.tuning.target import Target
from dpviz.api.arguments import sources_and_scenario
from dpviz.api.choice import Choice, solve_scenario
from dpviz.api.frames import geodataframe
from dpviz.errors import InputError, require_choice
from dpviz.optimize.algorithms.base import TIME_LIMIT
from dpviz.problem.cautions import about_delta, about_files, cautions
from dpviz.problem.exploring import explore, opened
from dpviz.problem.problem import Problem
from dpviz.progress import progress
from dpviz.reading.objects import plain
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.record import Rules, seed_for
from dpviz.scenario.settings import changed

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd
    import plotly.graph_objects as go


class Study:
    """Pickups to explore: paths, open files, tables of pandas, Arrow or polars, or points. Or a private map.

    `scenario` is the path of a saved scenario. `settings` override it, and are named as the command's
    flags are: `region="city.geojson", rank=10, epsilon=0.5`. Only a private map gives private results.
    """

    def __init__(self, pickups: Any, scenario: str | Path | None = None, **settings: Any) -> None:
        pickups, chosen = sources_and_scenario(pickups, scenario, settings)
        read, chosen = opened(
            pickups, chosen, [name for name, value in settings.items() if value is not None]
        )
        self._problem = explore(read, chosen)
        warning.give([*about_files(self._problem, read), *cautions(self._problem, read)])

    @classmethod
    def simulated(cls, scenario: str | Path | None = None, **settings: Any) -> "Study":
        """The built-in example, a simulated Manhattan."""
        return cls(examples.SIMULATED, scenario or examples.PRESET, **settings)

    @property
    def candidates(self) -> "gpd.GeoDataFrame":
        """Every site that could be chosen, with its own columns and those that the rules use."""
        problem = self._problem
        unassigned = replace(
            problem, scenario=replace(problem.scenario, rules=Rules(1, problem.scenario.rules.limits))
        )
        return geodataframe(unassigned.records(tuple(range(len(problem.candidates)))))

    def solve(
        self,
        algorithm: str | None = None,
        *,
        epsilon: float | None = None,
        delta: float | None = None,
        eta: float | None = None,
        accounting: str | None = None,
        seed: int | None = None,
        time_limit: float = TIME_LIMIT,
    ) -> Choice:
        """Choose sites once. What is not given comes from the scenario."""
        scenario = changed(
            self._problem.scenario,
            algorithm=algorithm,
            epsilon=epsilon,
            delta=delta,
            eta=eta,
            accounting=accounting,
            seed=seed,
        )
        problem = replace(self._problem, scenario=scenario)
        if (caution := about_delta(problem)) and caution != about_delta(self._problem):
            warning.give([caution])
        return solve_scenario(problem, time_limit)

    def sweep(
        self,
        over: str,
        values: Iterable[float],
        algorithms: Iterable[str] | None = None,
        *,
        eta: float | None = None,
        runs: int = 30,
        seed: int | None = None,
    ) -> "pd.DataFrame":
        """The utility of each algorithm at each value of epsilon, delta, eta, rank or people."""
        import pandas as pd

        problem = replace(self._problem, scenario=changed(self._problem.scenario, eta=eta))
        sweep = sweep_of(problem, over, values, algorithms)
        return pd.DataFrame(sweep.rows(self._finished(sweep.trials, runs, seed)))

    def curve(self, runs: int = overview.RUNS) -> "go.Figure":
        """Explore's figure of utility against ε: the paper's algorithm, the noisy map and the study's own."""
        from dpviz.figures.overview import finished_curve, labelled

        return labelled(finished_curve(self._problem, runs), self._problem)

    def breakdown(
        self,
        by: str,
        algorithm: str | None = None,
        *,
        column: str | None = None,
        runs: int = 30,
        seed: int | None = None,
    ) -> "pd.DataFrame":
        """Set an algorithm's runs against greedy, by "cause", "site" or "district".

        By cause, its loss is split into its own and the noise's. By site, it gives how often each is
        chosen. By district, as `column` divides the region, it gives the extra metres to a site.
        """
        import pandas as pd

        problem, by = self._problem, require_choice("by", by, ("cause", "site", "district"))
        method = changed(problem.scenario, algorithm=algorithm).method
        if by == "cause":
            job = self._finished(losses.loss_trials(method, [method.algorithm]), runs, seed)
            return pd.DataFrame(losses.loss_rows(job, method, [method.algorithm]))
        job = self._finished([GREEDY, Trial(method)], runs, seed)
        ours, greedy = job.whole(Trial(method)), job.whole(GREEDY)
        if by == "site":
            table = pd.DataFrame(breakdown.site_rows(problem, ours, greedy))
        else:
            column = column or problem.candidates.useful_columns[0]
            table = pd.DataFrame(breakdown.district_rows(problem, ours, greedy, column))
        table.attrs = {"algorithm": method.algorithm, "column": column}
        return table

    def figure(self, table: "pd.DataFrame") -> "go.Figure":
        """The dashboard's figure for a table from this study's `sweep` or `breakdown`, as Plotly."""
        from dpviz.figures.overview import labelled
        from dpviz.figures.tables import figure_of

        return labelled(figure_of(self._problem, table), self._problem)

    def tune(
        self,
        target: float | None = None,
        *,
        distance: float | None = None,
        reliability: float = 0.9,
        algorithms: Iterable[str] | None = None,
        find: str = "epsilon",
        people: int | None = None,
        seed: int | None = None,
    ) -> Tuning:
        """The smallest ε, with its algorithm and η, at which a part `reliability` of runs is good enough.

        Good enough is a share `target` of greedy's utility (0.95 by default), or a mean `distance` in metres.
        `find="people"` gives the fewest people at the scenario's ε instead.
        Settings tuned on private pickups are outside the guarantee. To stay within it, study a private
        map, or public pickups with the number of `people` that they stand in for.
        """
        problem = self._problem
        aim = Target(*plain([0.95 if target is None and distance is None else target, distance, reliability]))
        stand_in = people is not None or problem.private_map is not None
        question = Question(aim, find, _names(algorithms or ()), people=people, stand_in=stand_in)
        with progress("Tuning") as report:
            finding = search(problem, question, seed_for(problem.scenario, seed), report)
        return tuning_of(finding, question, problem.scenario, problem.people)

    def save_scenario(self, path: str | Path) -> None:
        """Write every setting, with how the file was read, as TOML. It holds no pickups."""
        scenario_file.save(self._problem.scenario, path)

    def _finished(self, trials: Iterable[Trial], runs: int, seed: int | None) -> Trials:
        with progress("Running") as report:
            return Trials(self._problem, trials, runs, seed_for(self._problem.scenario, seed)).finish(report)


def sweep_of(problem: Problem, over: str, values: Iterable[float], algorithms: Iterable[str] | None) -> Sweep:
    method = problem.scenario.method
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise InputError("values must be a list of numbers.")
    names = (method.algorithm, "greedy", "random") if algorithms is None else algorithms
    return Sweep(method, over, tuple(map(plain, values)), _names(names))


def _names(algorithms: Iterable[str]) -> tuple[str, ...]:
    if not isinstance(algorithms, Iterable):
        raise InputError("algorithms must be a list of names, such as pcg.")
    return (algorithms,) if isinstance(algorithms, str) else tuple(dict.fromkeys(algorithms))
