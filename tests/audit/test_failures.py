"""Faults put into the shipped code itself, which the audit must find without being told of them."""

import dataclasses
import inspect
import json

import numpy as np
import pytest

from dpviz.audit import broken, climbs, report
from dpviz.audit.loss import Loss
from dpviz.audit.releases import _crowd_loss
from dpviz.cli import main
from dpviz.optimize import solver
from dpviz.optimize.algorithms import greedy
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.optimize.objectives import crowd, proxy
from dpviz.privacy.calibration import Calibration
from dpviz.privacy.survey import measure

TIGHT = Method("pcg", 0.5, accounting="tight")


def passes(method):
    return all(loss.holds for loss in report.audit_method(method))


def test_weighing_a_person_by_their_pickups_is_found(monkeypatch):
    monkeypatch.setattr(crowd.Regulars, "weigh", lambda self, present: self.visits.T @ (1.0 * present))
    assert not passes(TIGHT)


def test_trusting_eta_for_the_proxys_step_is_found(monkeypatch):
    monkeypatch.setattr(proxy.ProxyGains, "largest_gain", lambda self: 1 / self._pace.rounds)
    assert not passes(TIGHT)


def test_a_pick_that_goes_round_the_noise_is_found(monkeypatch):
    climb = greedy.climb

    def noiseless(gains, matroid, pace, choose, **options):
        return climb(gains, matroid, pace, greedy.largest, **options)

    monkeypatch.setattr(greedy, "climb", noiseless)
    assert not passes(TIGHT)


def test_counting_every_pickup_of_a_person_in_the_histogram_is_found(monkeypatch):
    monkeypatch.setattr(crowd.Regulars, "one_pickup_each", lambda self, rng: self.visits.sum(axis=0))
    assert not passes(Method("histogram", 0.5))


def test_a_new_private_row_is_audited_unasked(monkeypatch):
    row = dataclasses.replace(
        ALGORITHMS["dpg"], name="new", calibrate=lambda request: Calibration(request.epsilon)
    )
    monkeypatch.setitem(ALGORITHMS, "new", row)
    added = [method for method in report.methods() if method.algorithm == "new"]
    assert len(added) == 4
    assert not passes(added[0])


@pytest.fixture
def verdict(monkeypatch, capsys):
    """Runs the command on one shipped and one broken loss that lose the given ε."""

    def run(shipped, faulty, *flags):
        def losing(epsilon):
            return iter([Loss(TIGHT, "case", "dense", "replace", epsilon, 0.0)])

        monkeypatch.setattr(report, "shipped", lambda: [losing(shipped)])
        monkeypatch.setattr(report, "variants", lambda: [broken.Variant("a fault", lambda: losing(faulty))])
        return main(["audit", *flags]), capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("shipped", "faulty", "status", "said"),
    [
        (0.4321, 0.9, 0, "Passed"),
        (0.5001, 0.9, 1, "FAILED: 1 of 1 pairs lose more"),
        (0.4321, 0.5, 1, "FAILED: the audit did not catch pcg with a fault"),
    ],
)
def test_the_command_fails_on_a_broken_promise_or_a_missed_fault(verdict, shipped, faulty, status, said):
    exit_status, table = verdict(shipped, faulty)
    assert exit_status == status
    assert said in table
    assert str(shipped) in table


def test_a_loss_without_bound_is_null_in_json(verdict):
    status, text = verdict(np.inf, 0.9, "--json")
    assert status == 1
    assert json.loads(text)["shipped"][0]["realised_epsilon"] is None


def test_plain_greedy_in_place_of_the_run_that_a_release_makes_is_found(monkeypatch):
    def greedily(instance, method, noise):
        return solver.solve_instance(instance, Method("greedy"), noise)

    monkeypatch.setattr("dpviz.problem.problem.solve_instance", greedily)
    assert not passes(TIGHT)


def test_the_papers_accounting_hides_a_beta_four_times_too_large_as_the_manual_says():
    subject = broken._recalibrated(broken._subject("pcg", "paper"), sharper=4)
    assert all(loss.holds for loss in climbs.audit_climb(subject))


@pytest.mark.parametrize("kind", ["release", "map"])
@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("placed(assumed * epsilon)", "placed(people.sum() * epsilon)"),
        ("_cells(canvas, crowd, most", "_cells(canvas, crowd + counted, most"),
        ("totals(counted, cells)", "totals(counted, cells + np.array([0, 0, 1, 0]))"),
    ],
)
def test_a_survey_whose_cells_follow_the_true_crowd_or_overlap_is_found(monkeypatch, kind, right, wrong):
    source, scope = inspect.getsource(measure.survey), dict(vars(measure))
    assert right in source
    exec(source.replace(right, wrong), scope)
    for user in ("dpviz.optimize.algorithms.noisy_map", "dpviz.releases.maps"):
        monkeypatch.setattr(f"{user}.survey", scope["survey"])
    assert not _crowd_loss(Method("noisy-map", 0.5), None, kind).holds
