"""Python programs written for the release."""

import importlib
import inspect
import pkgutil

import pytest

import dpviz
from tests.released import uses
from tests.released.uses import assert_holds, fields

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

OLD = uses.stored("library")


def test_every_name_is_still_public_and_no_submodule_hides_one():
    for module in pkgutil.walk_packages(dpviz.__path__, "dpviz."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    assert set(OLD["names"]) <= set(dpviz.__all__)
    assert [name for name in OLD["names"] if not callable(getattr(dpviz, name))] == []
    assert inspect.isfunction(dpviz.release)


@pytest.mark.parametrize("name", OLD["signatures"])
def test_a_signature_keeps_its_parameters_and_gains_only_optional_ones(name):
    old, new = OLD["signatures"][name], uses.parameters(name)
    assert [parameter for parameter in new if parameter in old] == old
    positional = [parameter for parameter in old if parameter[1].startswith("POSITIONAL")]
    assert new[: len(positional)] == positional
    assert [p for p in new if p not in old and p[2] == "required" and not p[1].startswith("VAR")] == []


def test_bad_input_raises_an_input_error_that_is_a_value_error():
    assert issubclass(dpviz.InputError, ValueError)
    with pytest.raises(dpviz.InputError, match="rank"):
        dpviz.Study.simulated(rank=0)


def test_objectives_and_matroids_keep_their_attributes():
    assert_holds(OLD["objects"], uses.objects())


@pytest.mark.parametrize("algorithm", OLD["solve"])
def test_a_seed_gives_the_same_result_on_a_matrix(algorithm):
    for old, new in zip(OLD["solve"][algorithm], uses.seeded_matrix(algorithm), strict=True):
        assert isinstance(new, dpviz.Result)
        assert isinstance(new.sites, tuple)
        assert_holds(old, fields(new, old))


@pytest.mark.parametrize("algorithm", OLD["Study.solve"])
def test_a_seed_gives_the_same_choice_on_a_map(algorithm):
    old = OLD["Study.solve"][algorithm]
    assert_holds(old, fields(uses.town().solve(algorithm, seed=1), old))


def test_sweeps_and_breakdowns_keep_their_columns_and_numbers():
    assert_holds(OLD["tables"], uses.tables())


@pytest.mark.parametrize("find", OLD["Study.tune"])
def test_tuning_keeps_its_fields_and_its_answer(find):
    old, new = OLD["Study.tune"][find], uses.tuned(find)
    assert_holds(old, fields(new, old))
    assert isinstance(new.summary, str)
    assert all(isinstance(caution, str) for caution in new.cautions)


@pytest.mark.parametrize("name", uses.SETUPS)
def test_the_settings_keep_their_names_and_meanings(name):
    pickups, settings = uses.SETUPS[name]
    dpviz.Study(pickups, **settings, seed=1).save_scenario("saved.toml")
    assert_holds(uses.settings_of(f"{name}.toml"), uses.toml("saved.toml"))


def test_a_script_from_the_trade_offs_page_gives_the_same_numbers():
    assert_holds(uses.stored("tradeoffs"), uses.exported_script())
