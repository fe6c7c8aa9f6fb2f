"""From fates to counts, rates, matrices and their resamples."""
