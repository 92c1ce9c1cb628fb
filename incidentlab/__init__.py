"""The interface: command line, pages, charts and exports."""
