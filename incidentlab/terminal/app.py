"""`incidentlab app`."""

from streamlit import net_util
from streamlit.web import cli as streamlit

from incidentlab.locations import DASHBOARD
from incidentlab.terminal.options import AppOptions


def run(options: AppOptions) -> None:
    # To judge a foreign origin, Streamlit would ask an outside service for this computer's address.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    # Streamlit reads .streamlit/config.toml beside the script, from whatever folder it starts.
    arguments = ["run", str(DASHBOARD / "app.py")]
    arguments += ["--server.port", str(options.port)] if options.port else []
    arguments += ["--server.headless", "true"] if options.headless else []
    streamlit.main(arguments, prog_name="streamlit")
