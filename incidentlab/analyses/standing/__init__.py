"""How things stand: the recent comparisons that the overview and the brief both tell."""
