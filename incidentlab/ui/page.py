"""What every page starts with."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from engine import InputError
from engine.inputs import Reading
from engine.store import Store
from incidentlab.provenance import Provenance
from incidentlab.ui import navigation
from incidentlab.ui.chosen import chosen_dataset
from incidentlab.ui.sidebar import show_dataset, show_filters
from incidentlab.ui.text import inert, show_warnings
from incidentlab.ui.workspace import Workspace

Result = TypeVar("Result")
RESULTS_HELD = 12
SEED = 0


def open_page(title: str) -> None:
    navigation.ensure_routed()
    st.set_page_config(page_title=f"{title} | Incident Lab", layout="wide")
    st.title(title, anchor=False)


class Page:
    """An analysis page's data, remembered settings and fits."""

    def __init__(self, workspace: Workspace) -> None:
        self.memory = workspace.memory
        self.reading: Reading = workspace.filtered
        self.data = self.reading.data

    def fitted(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result:
        """The result from this tab's memory, the store, or a new fit; a caption says which."""
        fits, held = Store().fits, st.session_state.setdefault("results", {})
        key, status = fits.key(fit, data, settings, SEED), st.empty()
        if key not in held:

            def progress(done: float, step: str) -> None:
                status.progress(min(done, 1.0), step)

            held[key] = fits.fitted(fit, data, settings, SEED, progress, self.reading.source)
            for old in list(held)[:-RESULTS_HELD]:
                del held[old]
        fitted, report = held[key], self.reading.report
        origin = "Loaded from the store." if fitted.from_store else "Newly fitted."
        about = f"{self.reading.source.name}, {report.first} to {report.last}"
        status.caption(inert(f"{about}: {report.rows_used:,} rows. {fitted.notice or origin}"))
        return fitted.result

    def provenance(self, settings: tuple[str, ...] = ()) -> Provenance:
        return Provenance(self.reading, settings, SEED)

    def show_warnings(self, warnings: tuple[str, ...] = ()) -> None:
        show_warnings((*warnings, *self.reading.report.warnings))


def start_page(title: str) -> Page:
    """Open an analysis page on the chosen dataset, or say why that cannot be read and stop."""
    open_page(title)
    try:
        workspace = Workspace(chosen_dataset())
        show_dataset(workspace)
        show_filters(workspace)
        return Page(workspace)
    except InputError as error:
        st.error(inert(str(error)))
        st.page_link(navigation.page("data"), label="Go to the Data page")
        st.stop()
