"""`incidentlab app`."""

from streamlit.web import cli as streamlit

from incidentlab.locations import DASHBOARD
from incidentlab.terminal.options import AppOptions


def run(options: AppOptions) -> None:
    # Streamlit reads .streamlit/config.toml beside the script, from whatever folder it starts.
    arguments = ["run", str(DASHBOARD / "app.py")]
    arguments += ["--server.port", str(options.port)] if options.port else []
    arguments += ["--server.headless", "true"] if options.headless else []
    streamlit.main(arguments, prog_name="streamlit")
