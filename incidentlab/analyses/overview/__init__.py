"""The overview: what is going on, on one screen."""
