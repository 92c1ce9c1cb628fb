"""What every page starts with."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, TypeVar, get_args

import streamlit as st

from engine import InputError
from engine.inputs import Reading, Source
from engine.inputs.kinds.recognise import require_kind
from engine.samples import SAMPLES, open_sample
from engine.store import Fitted
from incidentlab.analyses.options import Options, kept_as
from incidentlab.analyses.registry import ANALYSES
from incidentlab.analyses.report import SURE, Report, Result, Section
from incidentlab.dashboard import navigation, visitor
from incidentlab.dashboard.chosen import choose, chosen_dataset, open_dataset
from incidentlab.dashboard.filters import narrow, show_filters
from incidentlab.dashboard.items import download, refusal_shown, show_items
from incidentlab.dashboard.memory import begin_run
from incidentlab.dashboard.notes import show_notes
from incidentlab.dashboard.sidebar import show_dataset
from incidentlab.dashboard.text import for_browser, inert, show_finding
from incidentlab.dashboard.waiting import wait_for
from incidentlab.dashboard.workspace import Workspace
from incidentlab.provenance import Provenance, flags
from incidentlab.words.dates import span_name

Chosen = TypeVar("Chosen", bound=Options)
Controls = Callable[["Page"], object]
WIDGETS: dict[Any, Any] = {bool: st.toggle, str: st.text_input}
RESULTS_HELD = 40
SEED = 0
TEMPLATE_ROWS = 4


def open_page(title: str) -> Any:
    """Gives the room beside the title."""
    navigation.ensure_routed()
    st.set_page_config(
        page_title=f"{title} | Incident Lab",
        page_icon=_asset("mark.svg"),
        layout="wide",
        initial_sidebar_state=236,
    )
    st.logo(_asset("logo.svg"), icon_image=_asset("mark.svg"), size="large")
    st.html(f"<style>{_asset('look.css')}</style>")
    heading = st.container(horizontal=True, vertical_alignment="center")
    heading.title(title, anchor=False)
    begin_run(title)
    visitor.require_sign_in()
    return heading


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


class Page:
    """An analysis page's data, remembered settings and fits."""

    def __init__(
        self, address: str, workspace: Workspace, status: Any = None, heading: Any = None
    ) -> None:
        self.heading = heading or st.container()
        self.address, self.workspace = address, workspace
        self._topics = next(each.topics for each in ANALYSES.values() if each.address == address)
        self._thread = threading.current_thread()
        self.period: str | None = None
        self.on_click: dict[str, Callable[[str], None]] = {
            role: partial(narrow, workspace, role) for role in workspace.filter_items
        }
        self._opened: dict[str, str] = {}
        self._commands: list[Options] = []
        self.memory = workspace.memory
        self.store = visitor.store()
        self.seed = SEED
        self.surroundings = workspace.surroundings
        self.reading: Reading = workspace.filtered
        self.data, self.kind = self.reading.data, self.reading.report.kind
        self._status = status or st.empty()
        self._fits: list[Fitted] = []
        if status:
            self._say("")

    def expect(self, fit: Callable[..., Any], data: Any, settings: Any) -> None:
        """A page starts nothing ahead, since its parts fill in one by one."""

    def fitted(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result:
        """The result from this tab's memory, the store, or a new fit; a caption says which."""
        fits, source = self.store.fits, self.reading.source
        if threading.current_thread() is not self._thread:
            # A download is made on a thread of its own, which has no page to show progress on.
            return fits.fitted(fit, data, settings, SEED, source=source).result
        held = st.session_state.setdefault("results", {})
        key = fits.key(fit, data, settings, SEED)
        # Made on every run: tabs and folded parts below would reset if their position changed.
        place = st.empty()
        if key not in held:
            held[key] = wait_for(
                key, lambda report: fits.fitted(fit, data, settings, SEED, report, source), place
            )
            for old in list(held)[:-RESULTS_HELD]:
                del held[old]
        self._fits.append(held[key])
        loaded = sum(each.from_store for each in self._fits)
        origin = "Partly loaded from the store." if loaded else "Newly fitted."
        if loaded == len(self._fits):
            origin = "Loaded from the store."
        self._say(next((each.notice for each in self._fits if each.notice), origin))
        return held[key].result

    def _say(self, notice: str) -> None:
        name, report = self.provenance(Options()).name, self.reading.report
        rows = f"{name}, {span_name(report.first, report.last)}: {report.rows_used:,} rows."
        self._status.caption(inert(f"{rows} {notice}"))

    def open(self, name: str) -> Source:
        source = open_dataset(name)
        self._opened[name] = source.name
        return source

    @property
    def section(self) -> str | None:
        """The title of the open tab, once the user has chosen one."""
        return self.memory.values.get(f"{self.address} section")

    def remembered(self, kind: type[Chosen], **given: Any) -> Chosen:
        """Options from the remembered values, wherever on the page their controls are drawn."""
        values = {}
        for declared in fields(kind):
            about = declared.metadata["option"]
            value = self.memory.values.get(kept_as(declared), about.on_page)
            if value not in (None, ""):
                values[declared.name] = value
        return kind(**values | given)

    def control(
        self,
        kind: type[Options],
        name: str,
        choices: Mapping[Any, str] | None = None,
        draw: Any = None,
        **look: Any,
    ) -> Any:
        """Draw an option as its type suggests, or as a list of `choices` with their labels."""
        declared = next(each for each in fields(kind) if each.name == name)
        about, holds = declared.metadata["option"], (*get_args(declared.type), declared.type)[0]
        label, kept = about.label or about.help.rstrip("."), kept_as(declared)
        default = declared.default if about.on_page is None else about.on_page
        if holds is not bool:
            look.setdefault("width", 220)
        if choices is not None:
            return self.memory.choice(
                label, kept, list(choices), draw, default, format_func=choices.get, **look
            )
        if holds in (int, float):
            look = {"min_value": about.low, "max_value": about.high} | look
            look |= {"value": None, "step": look.get("step", holds(1))} if default is None else {}
        draw = draw or WIDGETS.get(holds, st.number_input)
        return self.memory.widget(
            draw, label, kept, default or "" if holds is str else default, **look
        )

    def provenance(self, options: Options) -> Provenance:
        words = flags(period=self.period) + options.flags()
        return Provenance(self.reading, tuple(self._opened.get(w, w) for w in words), SEED)

    def show(
        self,
        make: Callable[[Any, Any], Report],
        options: Options,
        settings: Controls | None = None,
        controls: Mapping[str, Controls] | None = None,
        more: Mapping[str, Callable[[], None]] | None = None,
        commands: Sequence[type[Options]] = (),
    ) -> None:
        """Make the report and show it.

        `settings` is folded away below, and drawn even if the report fails. `controls` go above
        the sections that they are keyed by. `more` are tabs that draw themselves. `commands` name
        what to print, where `options` are those of several commands.
        """
        answer, sure = st.container(gap="xsmall"), st.container()
        if settings:
            with st.expander("Model settings"):
                settings(self)
        self._commands = [options.narrowed(kind) for kind in commands] or [options]
        with answer:
            report, source = make(self, options), self.provenance(options)
            show_finding(*report.finding)
            show_items(report.downloads, source)
            sections, more = {each.title: each for each in report.sections}, more or {}
            folded = sections.pop(SURE, None)
            if lead := sections.pop("", None):
                self._show_section(lead, source, controls)
            show_notes(report.notes, self.reading, self._topics, self.memory)
            if report.downloads:
                for title, section in sections.items():
                    st.header(inert(title), anchor=False)
                    self._show_section(section, source, controls)
            elif titles := [*sections, *more]:
                title = self.memory.choice(
                    "Section", f"{self.address} section", titles, st.segmented_control,
                    label_visibility="collapsed", required=True,
                )  # fmt: skip
                with refusal_shown():
                    if title in more:
                        more[title]()
                    else:
                        self._show_section(sections[title], source, controls)
        if folded:
            fold = sure.expander(SURE, key=f"{self.address} sure", on_change="rerun")
            if fold.open:
                with fold, refusal_shown():
                    self._show_section(folded, source, controls)
        with st.expander("Reproduce this from the command line"):
            lines = [self.provenance(each).command(each.command) for each in self._commands]
            st.code("\n".join(lines), "text", wrap_lines=True)

    def show_within(self, report: Report, options: Options) -> None:
        """Another command's report, in a tab of this page."""
        self._commands.append(options)
        show_finding(*report.finding)
        for section in report.sections:
            self._show_section(section, self.provenance(options), None)

    def _show_section(
        self, section: Section, source: Provenance, controls: Mapping[str, Controls] | None
    ) -> None:
        if draw := (controls or {}).get(section.title):
            draw(self)
        show_items(section.items, source, self.on_click)


def start_page(address: str, prepare: Callable[[Workspace], None] | None = None) -> Page:
    """Open an analysis page on the chosen dataset, or say what it needs instead and stop.

    `prepare` may ask how the file is to be read for this page alone.
    """
    analysis = ANALYSES[address]
    heading = open_page(analysis.title)
    try:
        workspace = Workspace(chosen_dataset(), analysis.kinds)
        show_dataset(workspace)
        if prepare:
            prepare(workspace)
        require_kind(workspace.whole.report.kind, analysis.kinds, workspace.source.name)
    except InputError as error:
        offer_other_data(error, analysis.sample)
    return Page(address, workspace, show_filters(workspace, address), heading)


def offer_other_data(error: InputError, sample: str) -> NoReturn:
    st.info(for_browser(error))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            f"Use a sample: {SAMPLES[sample].title}", on_click=choose, args=(f"sample:{sample}",)
        )
        name = "template-simulated.csv" if SAMPLES[sample].simulated else "template.csv"
        rows = open_sample(sample).content.splitlines(keepends=True)[:TEMPLATE_ROWS]
        download("Download a template", name, lambda: b"".join(rows))
        st.page_link(navigation.page("data"), label="Go to the Data page")
    raise navigation.PageEnded
