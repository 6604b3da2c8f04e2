import numba
import numpy as np

from splitorder.scoring import covers
from splitorder.scoring.covers import COST_THROUGH, NEVER, USES, scratch_table

search = numba.njit(covers.search)

NEEDS = np.array([0b1001, 0b1010, 0b1100], np.int32)
WEIGHTS = np.ones(4, np.int64)


def test_a_search_out_of_effort_still_returns_a_cover():
    cost, _, cover = search(NEEDS, 3, WEIGHTS, 0, 0, scratch_table())
    assert (NEEDS & cover).all()
    assert cost == cover.bit_count() > 1


def test_slack_records_dearer_covers_without_counting_them():
    table = scratch_table()
    assert search(NEEDS, 3, WEIGHTS, 1, NEVER, table) == (1, 1, 0b1000)
    assert table[USES, :4].tolist() == [0, 0, 0, 1]
    assert table[COST_THROUGH, 0] == 2
