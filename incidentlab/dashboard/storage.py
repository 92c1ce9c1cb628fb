"""Listing and deleting what the store holds."""

import pandas as pd
import streamlit as st

from engine.store import Store
from engine.store.datasets import StoredDataset
from incidentlab.dashboard.text import inert


def size_text(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 1e5 else f"{size / 1e3:,.0f} kB"


def show_datasets(store: Store) -> None:
    entries = store.datasets.entries()
    if not entries:
        st.write("No datasets are stored.")
    for entry in entries:
        name, about, action = st.columns([3, 2, 1], vertical_alignment="center")
        name.markdown(inert(entry.name))
        about.write(f"{size_text(entry.size)}, added {entry.added:%Y-%m-%d %H:%M}")
        with action.popover("Delete"):
            st.write("This deletes the stored copy, its settings and its results.")
            st.button("Delete for good", key=entry.id, on_click=_delete, args=(store, entry))


def show_fits(store: Store) -> None:
    rows = [
        (fit.analysis, fit.source_name, size_text(fit.size), f"{fit.last_used:%Y-%m-%d %H:%M}")
        for fit in store.fits.entries()
    ]
    if not rows:
        st.write("No results are stored.")
        return
    st.dataframe(
        pd.DataFrame(rows, columns=["Analysis", "Data", "Size", "Last used"]), hide_index=True
    )
    st.button("Delete all results", on_click=_delete, args=(store, None))


def _delete(store: Store, dataset: StoredDataset | None) -> None:
    try:
        store.fits.delete(dataset.id if dataset else None)
        if dataset:
            store.datasets.delete(dataset.id)
            store.settings.delete(f"dataset stored:{dataset.id}")
            store.settings.delete(f"origin {dataset.id}")
    except OSError as error:
        st.error(inert(f"The store cannot be changed ({error.strerror}). Check its permissions."))
    for held in ("results", "memory"):
        st.session_state.pop(held, None)
