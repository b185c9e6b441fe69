from dataclasses import replace
from datetime import date

import pytest

from dpviz.errors import InputError
from dpviz.reading import Upload
from dpviz.scenario import examples, links, scenario_file
from dpviz.scenario.record import Assignment, Capacity, GroupLimit, Operator, Rules
from dpviz.scenario.settings import changed

RICH = changed(
    examples.preset(),
    algorithm="pmcg",
    epsilon=0.07,
    eta=1 / 7,
    objective="doorstep",
    reach="region",
    snap=0,
    person="simulated_rider",
    first_day=date(2024, 4, 2),
    hours=(22, 23),
    spacing=700,
    already_open=[3],
    seed=12,
)
RULES = [
    Rules(None, (GroupLimit("district", 1, (Capacity('a"; **b**', 2),)), GroupLimit("part", 4))),
    Rules(5, assignment=Assignment("part", (Operator("<b>x</b>", 2, ("Uptown", "Midtown")),))),
]


@pytest.mark.parametrize("rules", RULES)
def test_a_scenario_comes_back_whole_from_a_file_and_from_a_link(rules):
    scenario = replace(RICH, rules=rules)
    assert links.scenario_of(links.query_of(scenario)) == scenario
    scenario = changed(
        scenario, sites=Upload("s.csv", 'name,lat,lon,kind\n"=1+1\n""ß""",40.75,-73.98,a\n'.encode())
    )
    assert scenario_file.from_toml(scenario_file.to_toml(scenario)) == scenario


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scenario_saved_by_notepad_opens(encoding):
    assert scenario_file.from_toml(scenario_file.to_toml(RICH).replace("\n", "\r\n").encode(encoding)) == RICH


def test_a_link_holds_only_what_differs_and_nothing_from_a_file():
    assert links.query_of(changed(examples.preset(), epsilon=0.5)) == {"epsilon": "0.5"}
    assert links.query_of(changed(examples.preset(), box=(40, -74, 41, -73))) is None
    assert links.scenario_of({"utm_source": "mail"}) is None
    with pytest.raises(InputError, match=r"The link .*epsilon"):
        links.scenario_of({"epsilon": "-1"})


START = 'format = "dpviz-scenario"\nversion = 1\n'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("lat,lon\n1,2\n", "not valid TOML"),
        (b"\x1f\x8b\x08\xff", "not valid TOML"),
        ("", "is not a scenario"),
        ('format = "dpviz-scenario"\nversion = 3\nnew = 1', "newer dpviz.*Upgrade"),
        (START + "[method]\nepsilonn = 1", "method.epsilonn: there is no such setting"),
        (START + "[method]\nepsilon = nan", "epsilon"),
        (START + '[method]\nepsilon = "big"', "method.epsilon"),
        (START + '[method]\nalgorithm = "greedy"\neta = 0', "eta"),
        (START + "[rules]\nlimits = []", "Nothing limits"),
        (START + '[region]\nname = "x"\noutline = "nowhere"', "must be a polygon"),
    ],
)
def test_a_bad_scenario_names_its_mistake(content, message):
    with pytest.raises(InputError, match=message):
        scenario_file.from_toml(content)
