"""Lives, degradation, PM timing and the probability table. No costs and no I/O."""
