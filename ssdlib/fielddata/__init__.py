"""The matrices and censuses that people bring. `saving` and `transitions` are released names."""
