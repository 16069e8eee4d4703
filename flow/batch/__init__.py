"""Many runs on a pool of workers, for sweeps and regressions alike."""
