"""Uses of dpviz's public face, each giving plain data. c1661a9/ holds what they gave with that release.

Nothing in c1661a9/ is ever written again. When a test here fails, a released program or file has broken.
"""

import contextlib
import inspect
import io
import json
import runpy
import shutil
import tomllib
import zipfile
from datetime import date
from functools import reduce
from pathlib import Path
from unittest import mock

import click
import pandas as pd
import pytest

import dpviz
import dpviz.cli
from dpviz.home import HOME

STORED = Path(__file__).parent / "c1661a9"
EXAMPLE = str(HOME / "data" / "simulated_manhattan.csv.gz")
PRESET = str(HOME / "data" / "simulated_manhattan.toml")
BOX = [51, 0, 51.03, 0.04]

# Between them, these give every setting. The first of each pair is the pickups.
# ruff: noqa: C408
# fmt: off
SETUPS = {
    "listed": ("trips.csv", dict(
        lat="y", lon="x", crs="EPSG:4326", person="rider", time="at", date_order="dmy",
        time_zone="Europe/London", encoding="cp1252", delimiter="semicolon", decimal="comma", header_row=2,
        first_day=date(2024, 4, 2), last_day=date(2024, 4, 27), weekdays=[0, 4, 5], hours=[0, 22, 23],
        day_starts=4, region="town.geojson", region_read={"crs": "EPSG:4326"}, districts="wards.geojson",
        districts_read={"crs": "EPSG:4326"}, sites="stops.csv", sites_read={"lat": "a", "lon": "b"},
        rank=3, group_by=["ward"], per_group=[2], already_open=[0], forbidden=[5], objective="doorstep",
        alpha=0.2, nuisance=150, metric="l1", reach=1500, snap=25, algorithm="pmcg", epsilon=8, delta=1e-7,
        eta=0.5, accounting="tight", tuned_on="public",
    )),
    "grid": ("trips.zip", dict(
        sheet="april.csv", point="where", order="lon-lat", person="rider", box=BOX, spacing=700, bands=2,
        group_by=["band"], reach="region", algorithm="subsampled-greedy",
    )),
    "zones": ("zoned.csv", dict(
        zone="from", zones="wards.geojson", zones_key="ward", person="rider", region="wards.geojson",
        spacing=700, rank=2, algorithm="histogram",
    )),
    "positions": ("bare.csv", dict(lat="1", lon="2", person="3", header_row=0, delimiter="comma", box=BOX)),
    "example": (EXAMPLE, dict(scenario=PRESET, person="simulated_rider", spacing=1500, rank=3)),
}
# fmt: on
TOWN = "bare.csv --scenario positions.toml --spacing 900 --rank 2 --seed 1"
QUICK = "--target 0.97 --reliability 0.5 --algorithms subsampled-greedy"
HISTOGRAM_TUNING = f"tune --scenario grid.toml --on histogram --ledger city.ledger {QUICK} --seed 1"
JSON_COMMANDS = (
    "inspect trips.csv --scenario listed.toml",
    "solve trips.csv --scenario listed.toml --seed 1",
    f"solve {TOWN} --algorithm optimal",
    f"sweep {TOWN} --over eta --values 1,1/2 --runs 2",
    f"tune {TOWN} {QUICK}",
    "paper cardinality --runs 2 --seed 1",
    "ledger init new.ledger --epsilon 1",
    "ledger show city.ledger",
    "release trips.csv --scenario listed.toml --ledger city.ledger --review",
    "release trips.csv --scenario listed.toml --ledger city.ledger",
    "release trips.csv --scenario listed.toml --ledger city.ledger --format geojson",
)


def stored(name):
    return json.loads((STORED / f"{name}.json").read_bytes())


def lay_out():
    """Fill the working folder with a made-up town, and with the files that the release stored."""
    rows = [(51.002 + i * i % 53 / 2000, 0.002 + i * i * i % 71 / 2000, i % 150) for i in range(300)]
    trips = [
        f"{y:.4f};{x:.4f};{who};{1 + i % 28:02}/04/2024 {21 + i % 3}:30".replace(".", ",")
        for i, (y, x, who) in enumerate(rows)
    ]
    stops = [f"Stop {i},{51.004 + i * 0.003:.3f},{0.003 + i * 3 % 8 * 0.0047:.4f}" for i in range(8)]
    for name, lines in {
        "trips.csv": ["Made-up café trips", "y;x;rider;at", *trips],
        "bare.csv": [f"{y:.4f},{x:.4f},{who}" for y, x, who in rows],
        "zoned.csv": ["from,rider", *(f"{'West' if x < 0.02 else 'East'},{who}" for _, x, who in rows)],
        "stops.csv": ["name,a,b", *stops],
        "town.geojson": [_strips(Town=(0, 0.04))],
        "wards.geojson": [_strips(West=(0, 0.02), East=(0.02, 0.04))],
    }.items():
        Path(name).write_text("\n".join(lines) + "\n", "cp1252")
    with zipfile.ZipFile("trips.zip", "w") as archive:
        archive.writestr(
            "april.csv", "where,rider\n" + "".join(f'"{x:.4f}, {y:.4f}",{who}\n' for y, x, who in rows)
        )
        archive.writestr("may.csv", "where,rider\n")
    for file in STORED.glob("*.toml"):
        shutil.copy(file, ".")
    for file in STORED.glob("*.sqlite"):
        shutil.copy(file, f"{file.stem}.ledger")


def _strips(**edges):
    features = [
        {
            "type": "Feature",
            "properties": {"ward": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[w, 51], [e, 51], [e, 51.03], [w, 51.03], [w, 51]]],
            },
        }
        for name, (w, e) in edges.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def assert_holds(old, new, where="it"):
    """`new` has all that `old` had, and perhaps further keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{where} has lost {key!r}"
            assert_holds(value, new[key], f"{where}[{key!r}]")
    elif isinstance(old, list):
        assert len(new) == len(old), f"{where} was {old}"
        for place, pair in enumerate(zip(old, new, strict=True)):
            assert_holds(*pair, f"{where}[{place}]")
    else:
        expected = pytest.approx(old, rel=1e-6, abs=1e-12, nan_ok=True) if isinstance(old, float) else old
        assert new == expected, where


def shape(value):
    """The keys and the kinds of value in some JSON. A list stands for the items of all its members."""
    if isinstance(value, dict):
        return {key: shape(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        members = [shape(item) for item in value if isinstance(item, dict)]
        return {"[]": reduce(dict.__or__, members, {})}
    return "text" if isinstance(value, str) else "boolean" if isinstance(value, bool) else "number"


def fields(record, names):
    return {name: getattr(record, name) for name in names}


def parameters(name):
    """The name, kind and default of each parameter of a public callable, such as `Study.solve`."""
    signature = inspect.signature(reduce(getattr, name.split("."), dpviz))
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in signature.parameters.values()
    ]


def seeded_matrix(algorithm):
    values = [[(row * 37 + site * site * 11) % 101 / 101 for site in range(9)] for row in range(12)]
    objective, matroid = dpviz.FacilityLocation(values, [3] * 12), dpviz.UniformMatroid(9, 3)
    return [dpviz.solve(objective, matroid, algorithm, epsilon=2, seed=seed) for seed in range(3)]


def objects():
    """What the documented attributes and methods of the objectives and matroids give."""
    values, votes = [[0.9, 1, 0], [0, 0, 0.9]], [lambda sites: min(len(sites), 2)] * 5
    objectives = (
        dpviz.FacilityLocation(values, people=["a", "a"]),
        dpviz.Doorstep(values, [[0, 1, 0], [1, 0, 0]], [2, 3]),
        dpviz.Decomposable(votes, 3, bound=2, samples=8),
    )
    matroids = (
        dpviz.UniformMatroid(3, 2),
        dpviz.PartitionMatroid([0, 1, 1], {0: 1, 1: 1}),
        dpviz.LaminarMatroid(3, [(range(3), 2), ([0, 1], 1)]),
        dpviz.CustomMatroid(3, lambda sites: len(sites) < 2),
        operators := dpviz.TransversalMatroid([["a", "b"], ["a"], ["b"]], 1),
    )
    return {
        **{type(o).__name__: [o.size, o.monotone, o.value([0, 1])] for o in objectives},
        **{type(m).__name__: [m.size, m.rank, m.is_independent([1, 2])] for m in matroids},
        "assign": sorted(operators.assign([0, 1]).items()),
        "samples": fields(dpviz.solve(objectives[2], matroids[0], seed=0), ["samples", "paper_samples"]),
    }


def town():
    return dpviz.Study("bare.csv", "positions.toml", spacing=700, rank=3)


def tables():
    study = town()
    made = {
        f"sweep {over}": study.sweep(over, [value], runs=2, seed=1)
        for over, value in {"epsilon": 2, "delta": 1e-5, "eta": 0.5, "rank": 2, "people": 50}.items()
    }
    made |= {f"breakdown {by}": study.breakdown(by, runs=2, seed=1) for by in ("cause", "site", "district")}
    return {name: table.to_dict("list") for name, table in made.items()}


def tuned(find):
    return town().tune(0.97, reliability=0.5, algorithms=["subsampled-greedy"], find=find, seed=1)


def exported_script():
    """The tables that the script writes, and its tuning."""
    with mock.patch("sys.argv", ["tradeoffs.py"]), contextlib.redirect_stdout(_console()):
        names = runpy.run_path(str(STORED / "tradeoffs.py.txt"), run_name="__main__")
    written = {
        file.name: pd.read_csv(file).to_dict("list") for file in sorted(Path().glob("tradeoffs-*.csv"))
    }
    return written | {"tuning": fields(names["tuning"], ["outcome", "algorithm", "epsilon", "met", "runs"])}


def commands():
    """Each command's parameters, by every spelling of a flag, or by the position of an argument."""
    (root,) = {
        one for one in vars(dpviz.cli).values() if isinstance(one, click.Group) and one.name == "dpviz"
    }
    return dict(_walk(root, "dpviz", None))


def _walk(command, name, parent):
    context, found = click.Context(command, parent, **command.context_settings), {}
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    for parameter in command.get_params(context):
        info = parameter.to_info_dict()
        about = {key: info.get(key) for key in ("required", "default", "nargs", "multiple", "is_flag")}
        listed = parameter.metavar.split("|") if "|" in (parameter.metavar or "") else ()
        about["choices"] = dict.fromkeys(info["type"].get("choices", listed), True)
        if parameter in arguments:
            found[f"argument {arguments.index(parameter) + 1}"] = about
        else:
            found |= dict.fromkeys(sorted([*parameter.opts, *parameter.secondary_opts]), about)
    yield name, found
    if isinstance(command, click.Group):
        for child in command.list_commands(context):
            yield from _walk(command.get_command(context, child), f"{name} {child}", context)


def _console():
    return io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)


def printed(*arguments):
    with contextlib.redirect_stdout(_console()) as out:
        assert dpviz.cli.main(list(arguments)) == 0
    return out.buffer.getvalue().decode()


def printed_json(*arguments):
    return json.loads(printed(*arguments, *([] if "--format" in arguments else ["--json"])))


def flags(settings):
    words = []
    for name, value in settings.items():
        if name == "weekdays":
            value = [("mon", "tue", "wed", "thu", "fri", "sat", "sun")[day] for day in value]
        if isinstance(value, dict):
            texts = [f"{key}={item}" for key, item in value.items()]
        else:
            texts = [",".join(map(str, value)) if isinstance(value, list) else value]
        words += [f"--{name.replace('_', '-')}={text}" for text in texts]
    return words


def toml(path):
    return tomllib.loads(Path(path).read_text("utf-8"))


def settings_of(path):
    """A stored scenario, less what a later release may write otherwise for the same settings."""
    document, stated = toml(path), SETUPS[Path(path).stem][1]
    del document["version"]
    document["reading"] = {k: v for k, v in document["reading"].items() if k in stated}
    return document
