"""The benchmark behind scripts/bench: every figure is measured beside its peer in one run."""
