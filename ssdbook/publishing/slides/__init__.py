"""A deck for each chapter."""
