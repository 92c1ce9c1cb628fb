"""Did it work? The effect of an intervention."""
