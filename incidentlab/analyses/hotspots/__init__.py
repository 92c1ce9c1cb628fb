"""Hot spots: where, and when in each."""
