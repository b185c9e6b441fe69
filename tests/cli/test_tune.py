import json

import pytest

from dpviz.cli import main
from dpviz.privacy import ledger
from dpviz.scenario import examples, scenario_file

SETUP = ["--scenario", examples.PRESET, "--spacing", 1500, "--snap", 400, "--reach", 2500, "--rank", 3]
QUICK = ["--algorithms", "subsampled-greedy", "--seed", 1]


@pytest.fixture
def tune(capsys):
    def run(*arguments, status=0):
        code = main([str(argument) for argument in ("tune", *SETUP, *QUICK, *arguments)])
        out, err = capsys.readouterr()
        assert code == status, err
        return (json.loads(out) if "--json" in arguments and not status else out), err

    return run


def test_the_answer_is_repeatable_saved_and_marked_as_tuned_on_private_data(tune, tmp_path):
    saved = tmp_path / "tuned.toml"
    found, err = tune(examples.SIMULATED, "--target", 0.95, "--json", "--save-scenario", saved)
    assert "no proven bound" in err
    scenario = scenario_file.load(saved)
    assert scenario.tuned_on == found["tuned_on"] == "private"
    assert all(getattr(scenario.method, name) == found[name] for name in ("algorithm", "epsilon", "eta"))
    assert f"ε = {found['epsilon']:g} with subsampled greedy" in tune(examples.SIMULATED)[0]

    _, err = tune("--scenario", saved, "--on", "simulated", "--people", 900, "--save-scenario", saved)
    assert "stays marked" in err
    assert scenario_file.load(saved).tuned_on == "private"


def test_a_target_out_of_reach_is_an_answer_and_not_a_mistake(tune, tmp_path):
    found, err = tune(examples.SIMULATED, "--distance", 5, "--json", "--save-scenario", tmp_path / "s.toml")
    assert (found["outcome"], found["epsilon"]) == ("unreachable", None)
    assert "was not written" in err
    assert not (tmp_path / "s.toml").exists()


def test_a_simulated_crowd_is_tuned_on_without_opening_the_pickups(tune, tmp_path):
    found, _ = tune(tmp_path / "absent.csv", "--on", "simulated", "--people", 5000, "--json")
    assert (found["outcome"], found["people"], found["tuned_on"]) == ("found", 5000, "public")


def test_a_hundred_times_the_public_people_need_about_a_hundredth_of_the_epsilon(tune):
    few, many = (
        tune(examples.SIMULATED, "--on", "public", "--people", n, "--json")[0] for n in (5000, 500_000)
    )
    assert 50 <= few["epsilon"] / many["epsilon"] <= 200


def test_a_histogram_is_bought_only_when_confirmed_and_only_once(tune, tmp_path):
    ledger.create(path := tmp_path / "budget.ledger", 1, 0)
    (pickups := tmp_path / "pickups.csv.gz").write_bytes(examples.SIMULATED.read_bytes())
    flags = [pickups, "--on", "histogram", "--ledger", path, "--json"]
    assert "--buy" in tune(*flags, status=2)[1]
    assert "--yes" in tune(*flags, "--buy", 0.2, status=2)[1]
    assert "monotone" in tune(*flags, "--buy", 0.2, "--yes", "--objective", "doorstep", status=2)[1]
    assert not ledger.read(path).charges

    first, _ = tune(*flags, "--buy", 0.2, "--yes")
    pickups.unlink()
    again, err = tune(*flags, "--buy", 0.2, "--yes")
    assert (again, again["tuned_on"]) == (first, "histogram")
    assert "Nothing is spent" in err
    assert ledger.read(path).spent.numbers == (0.2, 0)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "PICKUPS"),
        (["--on", "simulated"], "--people"),
        (["--on", "histogram"], "--ledger"),
        (["--buy", 1], "--on"),
    ],
)
def test_flags_that_do_not_go_together_are_explained(tune, flags, cause):
    assert cause in tune(*flags, status=2)[1]
