"""`incidentlab app`."""

from typing import Annotated

import typer

from incidentlab.locations import DASHBOARD


def open_dashboard(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="[default: 8501]")] = None,
    headless: Annotated[bool, typer.Option("--headless", help="Open no browser.")] = False,
) -> None:
    """Open the dashboard, on this computer only."""
    from streamlit.web import cli as streamlit

    # Streamlit reads .streamlit/config.toml beside the script, from whatever folder it starts.
    arguments = ["run", str(DASHBOARD / "app.py")]
    arguments += ["--server.port", str(port)] if port is not None else []
    arguments += ["--server.headless", "true"] if headless else []
    streamlit.main(arguments, prog_name="streamlit")
