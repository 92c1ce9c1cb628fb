"""Choices that survive a page change, a reload and a restart."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import streamlit as st

from incidentlab.dashboard import visitor


def begin_run(page: str) -> None:
    """Note which remembered widgets are on the screen already."""
    state = st.session_state
    state["drawn before"] = state["drawn"] if state.get("page drawn") == page else set()
    state["drawn"], state["page drawn"] = set(), page


class Memory:
    """A named record in the store, with widgets that show and change it.

    Streamlit drops a widget's state when its page is left. These widgets are set from the
    record on every run, and write to it before the run that follows a change.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        records = st.session_state.setdefault("memory", {})
        if name not in records:
            records[name] = visitor.store().settings.get(name)
        self.values: dict[str, Any] = records[name]

    def set(self, item: str, value: Any) -> None:
        self.values[item] = value
        self._save()

    def drop(self, *items: str) -> None:
        for item in items:
            self.values.pop(item, None)
        self._save()

    def day(self, item: str) -> date | None:
        text = self.values.get(item)
        return date.fromisoformat(text) if text else None

    def widget(
        self, draw: Callable[..., Any], label: str, item: str, default: Any, **look: Any
    ) -> Any:
        return self._bound(draw, label, item, self.values.get(item, default), **look)

    def choice(
        self,
        label: str,
        item: str,
        options: Sequence,
        draw: Any = None,
        default: Any = None,
        **look: Any,
    ) -> Any:
        """One of `options`; at first, or if the remembered one is gone, `default` or the first."""
        fallback = default if default in options else options[0]
        value = self.values.get(item, fallback)
        value = value if value in options else fallback
        return self._bound(draw or st.selectbox, label, item, value, options=options, **look)

    def several(
        self, label: str, item: str, options: Sequence, default: Sequence = (), **look: Any
    ) -> list:
        value = [chosen for chosen in self.values.get(item, default) if chosen in options]
        return self._bound(st.multiselect, label, item, value, options=options, **look)

    def date(self, label: str, item: str, default: date | None = None, **look: Any) -> date | None:
        limits = {"min_value": date(1700, 1, 1), "max_value": date(2200, 12, 31), "value": None}
        return self._bound(
            st.date_input,
            label,
            item,
            self.day(item) or default,
            format="YYYY-MM-DD",
            **limits,
            **look,
        )

    def _bound(
        self, draw: Callable[..., Any], label: str, item: str, value: Any, /, **look: Any
    ) -> Any:
        key = f"{self._name}/{item}"

        def remember() -> None:
            chosen = st.session_state[key]
            self.set(item, chosen.isoformat() if isinstance(chosen, date) else chosen)

        # A widget that is new on the screen shows its default unless it is given its value, even
        # if another page left the same value under its key.
        if key not in st.session_state["drawn before"] or st.session_state.get(key) != value:
            st.session_state[key] = value
        st.session_state["drawn"].add(key)
        return draw(label, key=key, on_change=remember, **look)

    def _save(self) -> None:
        try:
            visitor.store().settings.put(self._name, self.values)
        except OSError:
            st.session_state["unsaved"] = True
