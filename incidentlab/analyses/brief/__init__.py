"""The weekly brief, made from the reports of other analyses."""
