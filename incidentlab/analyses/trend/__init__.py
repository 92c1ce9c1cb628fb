"""Trend, change points and joinpoints."""
