"""Monte Carlo error rates: on threads or on Dask, with the same result for a seed, and resumable."""

from polarflow_io.own_names import require_own

require_own("pdk_configs", "polar", "rtl_gen")

from flow.fer.curve import measure_curve, required_ebn0

__all__ = ["measure_curve", "required_ebn0"]
