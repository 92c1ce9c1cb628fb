"""The effect of an intervention: what was seen, against what would have been expected."""
