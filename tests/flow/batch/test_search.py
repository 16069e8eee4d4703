from hypothesis import given
from hypothesis import strategies as st

from flow.batch.search import highest_passing
from flow.config.sweep import Search


@given(st.floats(50, 600), st.floats(0.1, 100))
def test_a_search_ends_within_its_resolution_below_the_limit(limit, resolution):
    tried = []
    best = highest_passing(lambda value: tried.append(value) or value <= limit, 100, 500, resolution)
    if limit < 100:
        assert best is None
    else:
        assert best in tried
        assert min(limit, 500) - resolution <= best <= limit
    assert len(tried) <= Search(highest="clock_mhz", low=100, high=500, resolution=resolution).most_runs() + 1
