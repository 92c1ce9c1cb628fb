"""Nowcast."""
