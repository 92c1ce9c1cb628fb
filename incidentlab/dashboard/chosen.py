"""Which dataset the user is working on: "sample:NAME", "stored:ID" or "folder:PATH"."""

import os
from pathlib import Path

import streamlit as st

from engine import InputError
from engine.inputs import Source
from engine.inputs.files.unpack import TABLE_SUFFIXES
from engine.samples import SAMPLES, open_sample
from engine.store import Store
from incidentlab.dashboard import visitor
from incidentlab.dashboard.memory import Memory

FIRST_DATASET = "sample:city"
MOST_FOLDER_FILES = 500


def chosen_dataset() -> str:
    """The tab's own choice; after a reload, the one in its address; else the last one made."""
    if "dataset" not in st.session_state:
        last = Memory("workspace").values.get("dataset", FIRST_DATASET)
        st.session_state["dataset"] = st.query_params.get("data", last)
    dataset = st.session_state["dataset"]
    if st.query_params.get("data", FIRST_DATASET) != dataset:
        st.query_params["data"] = dataset
    return dataset


def choose(dataset: str) -> None:
    st.session_state["dataset"] = dataset
    Memory("workspace").set("dataset", dataset)


def keep(source: Source) -> str:
    """Store an upload, and name it. If the store refuses it, it lasts as long as the tab."""
    try:
        visitor.store().datasets.add(source)
    except OSError:
        st.session_state["unsaved"] = True
        st.session_state.setdefault("unstored", {})[source.sha256] = source
    return f"stored:{source.sha256}"


def available() -> dict[str, str]:
    """Every dataset that can be chosen, with its label."""
    stored = {
        f"stored:{entry.id}": f"{entry.name} (stored {entry.added:%Y-%m-%d %H:%M:%S})"
        for entry in visitor.store().datasets.entries()
    }
    folder = {f"folder:{name}": f"{name} (data folder)" for name in _folder_files()}
    return stored | folder | {f"sample:{name}": sample.title for name, sample in SAMPLES.items()}


def open_dataset(dataset: str) -> Source:
    place, _, name = dataset.partition(":")
    if place == "sample":
        return open_sample(name)
    if place == "folder":
        path = _folder_files().get(name)
        if path is None:
            raise InputError(f'"{name}" is no longer in the data folder. Choose another dataset.')
        return _open_file(str(path), path.stat().st_mtime_ns)
    if unstored := st.session_state.get("unstored", {}).get(name):
        return unstored
    stored = {entry.id: entry.added for entry in visitor.store().datasets.entries()}
    return _open_stored(str(visitor.store().home), name, stored.get(name))


@st.cache_resource(max_entries=2, show_spinner=False)
def _open_file(path: str, modified: int) -> Source:
    return Source.from_path(path)


@st.cache_resource(max_entries=2, show_spinner=False)
def _open_stored(home: str, dataset_id: str, added: object) -> Source:
    return Store(home).datasets.open(dataset_id)


def _folder_files() -> dict[str, Path]:
    folder = os.environ.get("INCIDENTLAB_DATA")
    if not folder:
        return {}
    paths = (path for depth in ("*", "*/*", "*/*/*") for path in sorted(Path(folder).glob(depth)))
    tables = [p for p in paths if p.suffix.lower() in {*TABLE_SUFFIXES, ".zip"} and p.is_file()]
    return {path.relative_to(folder).as_posix(): path for path in tables[:MOST_FOLDER_FILES]}
