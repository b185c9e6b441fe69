"""Shell scripts written for the release."""

import pytest

from dpviz.cli import main
from tests.released import uses
from tests.released.uses import assert_holds

OLD = uses.stored("command")


@pytest.mark.parametrize("name", OLD["commands"])
def test_a_command_keeps_its_flags_defaults_and_choices_and_requires_nothing_new(name):
    old, new = OLD["commands"][name], uses.commands()[name]
    assert_holds(old, new, name)
    known = [id(new[flag]) for flag in old]
    assert [flag for flag, about in new.items() if about["required"] and id(about) not in known] == []


@pytest.mark.parametrize("name", uses.SETUPS)
def test_the_flags_keep_their_meanings(name):
    pickups, settings = uses.SETUPS[name]
    flags = uses.flags({key: value for key, value in settings.items() if key != "tuned_on"})
    uses.printed("solve", pickups, *flags, "--seed=1", "--save-scenario=saved.toml")
    assert_holds(uses.settings_of(f"{name}.toml") | {"tuned_on": "unstated"}, uses.toml("saved.toml"))


@pytest.mark.parametrize("line", OLD["json"])
def test_json_keeps_its_keys(line):
    assert_holds(OLD["json"][line], uses.shape(uses.printed_json(*line.split())))


def test_a_mistake_exits_with_2_and_prints_no_result(capsys):
    assert main(["solve", "absent.csv", "--json"]) == 2
    assert capsys.readouterr().out == ""
