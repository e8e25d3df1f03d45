import math

import numpy as np
import pytest
from scipy import stats

from pairscan.lib.enrichment.adjust import Adjustment


def test_counted_pvalues_are_uniform_when_the_data_is_one_more_draw():
    values = np.sort(np.random.default_rng(1).gumbel(10, 1, 201))[::-1]
    pvalues = [
        math.exp(Adjustment(np.delete(values, rank)).log_pvalue(value))
        for rank, value in enumerate(values)
    ]
    # The ten best lie in the fitted tail.
    assert pvalues[10:] == pytest.approx(np.arange(11, 202) / 201)


@pytest.mark.parametrize("scale", [1, 2, 4])
def test_the_fitted_tail_falls_as_slowly_as_that_of_the_draws(scale):
    rng, null = np.random.default_rng(2), stats.gumbel_r(10, scale)
    fitted = [Adjustment(null.rvs(1000, rng)).log_pvalue(null.isf(1e-5)) for _ in range(30)]
    assert np.mean(fitted) == pytest.approx(math.log(1e-5), abs=0.8)
