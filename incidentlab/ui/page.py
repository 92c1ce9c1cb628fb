"""What every page starts with."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

import streamlit as st

from engine import InputError
from engine.inputs import Reading
from engine.inputs.kinds.recognise import KINDS, require_kind
from engine.samples import SAMPLES, open_sample
from engine.store import Fitted
from incidentlab.provenance import Provenance
from incidentlab.ui import navigation, running, visitor
from incidentlab.ui.chosen import choose, chosen_dataset
from incidentlab.ui.memory import begin_run
from incidentlab.ui.sidebar import show_dataset, show_filters
from incidentlab.ui.text import inert, show_warnings
from incidentlab.ui.workspace import Workspace

Result = TypeVar("Result")
RESULTS_HELD = 40
SEED = 0
TEMPLATE_ROWS = 4


def open_page(title: str) -> None:
    navigation.ensure_routed()
    st.set_page_config(page_title=f"{title} | Incident Lab", layout="wide")
    st.title(title, anchor=False)
    begin_run(title)
    visitor.require_sign_in()


class Page:
    """An analysis page's data, remembered settings and fits."""

    def __init__(self, workspace: Workspace) -> None:
        self.memory = workspace.memory
        self.store = visitor.store()
        self.seed = SEED
        self.reading: Reading = workspace.filtered
        self.data, self.kind = self.reading.data, self.reading.report.kind
        self._status = st.empty()
        self._fits: list[Fitted] = []

    def fitted(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result:
        """The result from this tab's memory, the store, or a new fit; a caption says which."""
        fits, source = self.store.fits, self.reading.source
        held = st.session_state.setdefault("results", {})
        key = fits.key(fit, data, settings, SEED)
        # Made on every run: tabs and folded parts below would reset if their position changed.
        place = st.empty()
        if key not in held:
            held[key] = _wait(
                key, lambda report: fits.fitted(fit, data, settings, SEED, report, source), place
            )
            for old in list(held)[:-RESULTS_HELD]:
                del held[old]
        self._fits.append(held[key])
        report = self.reading.report
        loaded = sum(each.from_store for each in self._fits)
        origin = "Partly loaded from the store." if loaded else "Newly fitted."
        if loaded == len(self._fits):
            origin = "Loaded from the store."
        notice = next((each.notice for each in self._fits if each.notice), origin)
        self._status.caption(
            inert(
                f"{source.name}, {report.first} to {report.last}: {report.rows_used:,} rows. "
                f"{notice}"
            )
        )
        return held[key].result

    def section(self, item: str, *titles: str) -> str:
        """Tabs of which only the chosen one is worked out, and which keep their place."""
        return self.memory.choice(
            "Section",
            item,
            titles,
            st.segmented_control,
            label_visibility="collapsed",
            required=True,
        )

    def provenance(self, settings: tuple[str, ...] = ()) -> Provenance:
        return Provenance(self.reading, settings, SEED)

    def show_warnings(self, warnings: tuple[str, ...] = ()) -> None:
        show_warnings(dict.fromkeys((*warnings, *self.reading.report.warnings)))


def _wait(key: str, work: Callable[..., Any], place: Any) -> Fitted:
    """Show progress until the work ends. If the user stops it, so does the page."""
    stopped = st.session_state.setdefault("stopped", set())
    if key not in stopped:
        run = running.start(f"{visitor.store().home} {key}", work)

        def stop() -> None:
            stopped.add(key)
            run.cancelled.set()

        if not run.finished.wait(0.3):
            with place.container(horizontal=True, vertical_alignment="bottom"):
                bar = st.empty()
                st.button("Stop the fit", key=f"stop {key}", on_click=stop)
            while not run.finished.wait(0.15):
                bar.progress(min(max(run.done, 0.0), 1.0), inert(run.step))
            place.empty()
        if not isinstance(run.outcome, Exception):
            return run.outcome
        if not isinstance(run.outcome, running.CancelledError):
            raise run.outcome
        stopped.add(key)
    with place.container():
        st.info("The fit was stopped, and nothing half-done was kept.")
        st.button("Fit again", on_click=stopped.discard, args=(key,))
    raise navigation.PageEnded


def start_page(title: str, *kinds: str, sample: str | None = None) -> Page:
    """Open an analysis page on the chosen dataset, or say what it needs instead and stop."""
    open_page(title)
    try:
        workspace = Workspace(chosen_dataset(), kinds)
        show_dataset(workspace)
        require_kind(workspace.whole.report.kind, kinds, workspace.source.name)
    except InputError as error:
        offer_other_data(error, sample or KINDS[kinds[0]].sample)
    show_filters(workspace)
    return Page(workspace)


def offer_other_data(error: InputError, sample: str) -> NoReturn:
    st.error(inert(str(error)))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            f"Use a sample: {SAMPLES[sample].title}", on_click=choose, args=(f"sample:{sample}",)
        )
        st.download_button(
            "Download a template",
            lambda: b"".join(open_sample(sample).content.splitlines(keepends=True)[:TEMPLATE_ROWS]),
            "template-simulated.csv" if SAMPLES[sample].simulated else "template.csv",
            "text/csv",
            on_click="ignore",
        )
        st.page_link(navigation.page("data"), label="Go to the Data page")
    raise navigation.PageEnded


def show_commands(**commands: Provenance) -> None:
    with st.expander("Reproduce this from the command line"):
        st.code(
            "\n".join(source.command(name) for name, source in commands.items()),
            "text",
            wrap_lines=True,
        )
