"""Results as sentences, charts and JSON, shared by pages and commands."""
