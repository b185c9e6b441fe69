"""Many runs of a problem: sweeps, breakdowns and tuning."""
