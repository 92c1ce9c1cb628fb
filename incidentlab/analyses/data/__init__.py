"""How a file was read: the Data page and `check`."""
