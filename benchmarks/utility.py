"""The utility of the private algorithms on the whole April file, as a Markdown table."""

from benchmarks.common import april_problem
from dpviz.analysis.runs import Trial, run_trial
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method

EPSILONS, RUNS = (0.0001, 0.001, 0.01, 0.1), 400


if __name__ == "__main__":
    april, errors = april_problem(), []
    print("| ε | " + " | ".join(map(str, EPSILONS)) + " |\n|" + " --- |" * (len(EPSILONS) + 1))
    rows = [(name, "paper") for name, spec in ALGORITHMS.items() if spec.private]
    for name, accounting in [rows[0], ("pcg", "tight"), *rows[1:]]:
        trials = [Trial(Method(name, epsilon, accounting=accounting)) for epsilon in EPSILONS]
        results = [run_trial(april, trial, 0, range(RUNS)) for trial in trials]
        errors += [runs.statistics["sem"] for runs in results]
        print(
            f"| `{name}`{', tight' * (accounting == 'tight')} |", *(f"{runs.mean:.3f} |" for runs in results)
        )
    for name, count in (("random", 4_000), ("greedy", 1), ("optimal", 1)):
        print(f"{name}: {run_trial(april, Trial(Method(name)), 0, range(count)).mean:.3f}")
    print(f"{RUNS} runs each, with standard errors of at most {max(errors):.3f}.")
