"""Many drives: outage curves and diversity gain, with confidence intervals."""
