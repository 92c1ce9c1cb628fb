"""The weekly brief: its contents, and the HTML and xlsx files that hold them."""
