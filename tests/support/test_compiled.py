import pytest

from splitorder._support.compiled import bit_count, lowest_dc


@pytest.mark.parametrize(
    ("mask", "count", "lowest"), [(1, 1, 0), (0b10100, 2, 2), (1 << 19, 1, 19)]
)
def test_bit_tricks(mask, count, lowest):
    assert (bit_count(mask), lowest_dc(mask)) == (count, lowest)
