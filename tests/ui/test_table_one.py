import numpy as np
import pytest

from dpviz.paper.guarantees import GUARANTEES
from dpviz.paper.shares import Share, best_rival
from dpviz.ui.paper.table_one import sentence


@pytest.mark.parametrize(("ours", "standing"), [(0.6, "behind"), (0.8, "within error of"), (0.9, "ahead of")])
def test_the_headline_judges_the_paper_against_private_rows_on_the_same_problem(ours, standing):
    means = [0.99, 0.7, ours, ours, 0.99, 0.75, 0.8, 0.99, 1, 1, 1]
    rng = np.random.default_rng(0)

    def runs(mean):
        return mean + rng.permutation(np.linspace(-0.01, 0.01, 30))

    shares = [Share(row, runs(mean), runs(0.8)) for row, mean in zip(GUARANTEES, means, strict=True)]
    assert best_rival(shares[2], shares).row.algorithm == "basis-pcg"
    said = sentence(0.1, shares)
    assert f"1 keeps {ours:.1%} of the optimum, **{standing}** its best private rival (80.0%)" in said
    assert f"2 keeps {ours:.1%} of the optimum, **{standing}** random sites (80.0%)" in said
    assert "10 of 11 so far" in sentence(0.1, shares[1:])
