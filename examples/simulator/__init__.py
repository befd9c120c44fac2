"""A small simulated robot and its world, for the demos, the tests and the benchmarks."""
