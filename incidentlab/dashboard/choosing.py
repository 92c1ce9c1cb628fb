"""Uploading a file, or choosing one that is already at hand."""

import streamlit as st

from engine import InputError
from engine.inputs import ReadOptions, Source
from engine.inputs.files.table import read_table
from incidentlab.dashboard.chosen import available, choose, chosen_dataset, keep
from incidentlab.dashboard.memory import Memory
from incidentlab.dashboard.text import inert


def upload_control(compact: bool = False) -> None:
    """Files chosen together are one dataset. The box is then emptied for the next one."""
    batch = st.session_state.setdefault("upload batch", 0)

    def accept() -> None:
        if not (uploads := st.session_state.get(f"upload {batch}")):
            return
        st.session_state["upload batch"] = batch + 1
        try:
            source = Source.of_several([Source(each.name, each.getvalue()) for each in uploads])
            read_table(source, ReadOptions())
        except InputError as error:
            st.session_state["refusal"] = str(error)
        else:
            choose(keep(source))

    st.file_uploader(
        "Upload an export, or several together: CSV, Excel, ods, JSON, Parquet or a GIS file",
        key=f"upload {batch}",
        accept_multiple_files=True,
        on_change=accept,
        label_visibility="collapsed" if compact else "visible",
        width=430 if compact else "stretch",
        help="Zipped or not. The GIS files are GeoJSON, GeoPackages and shapefiles. Nothing "
        "leaves this computer.",
    )
    if refusal := st.session_state.pop("refusal", None):
        st.error(inert(f"{refusal} The dataset in use has not changed."))


def dataset_control() -> None:
    labels, current = available(), chosen_dataset()
    st.session_state["picked"] = current if current in labels else None
    st.selectbox(
        "Or choose a stored dataset, a file from the data folder, or a sample",
        list(labels),
        format_func=labels.__getitem__,
        key="picked",
        on_change=lambda: choose(st.session_state["picked"] or current),
        help="The data folder is the one named by the environment variable `INCIDENTLAB_DATA`.",
    )


def side_file(memory: Memory, label: str, explanation: str) -> str | None:
    """Choose or upload a second file that goes with the dataset. `Page.open` opens its name."""
    item, key = f"{label} file", f"upload {label}"

    def accept() -> None:
        if upload := st.session_state[key]:
            memory.set(item, keep(Source(upload.name, upload.getvalue())))

    labels = {name: text for name, text in available().items() if not name.startswith("sample:")}
    if memory.values.get(item):
        labels.setdefault(memory.values[item], "The file chosen earlier")
    with st.popover(f"{label}: {'in use' if memory.values.get(item) else 'none'}"):
        st.file_uploader(explanation, key=key, on_change=accept)
        chosen = memory.choice(
            f"{label} file", item, ["", *labels], format_func=lambda name: labels.get(name, "None")
        )
    return chosen or None
