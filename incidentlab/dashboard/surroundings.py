"""Adding boundaries and streets to the chosen dataset."""

import streamlit as st

from engine import InputError
from engine.datasets import Incidents
from engine.geography.surroundings import READERS, Surroundings, check_overlap
from engine.inputs import Source
from incidentlab.dashboard.text import for_browser, inert

HINTS = {
    "boundaries": "Polygons, such as beats. They give incidents an area if the file has none, and "
    "shade the results by area.",
    "streets": "Lines. If they have a column of names, those label the maps.",
}
FORMATS = "GeoJSON, a zipped shapefile or a GeoPackage, in any coordinate system."


def show_surroundings(surroundings: Surroundings, incidents: Incidents) -> None:
    """Each file is stored with the dataset as soon as it is read."""
    for role, read in READERS.items():
        if kept := surroundings.own(role):
            st.markdown(inert(f"{role.capitalize()}: {kept.name}, {len(kept):,} shapes."))
            st.button(f"Remove the {role}", on_click=surroundings.keep, args=(role, None))
        elif file := st.file_uploader(role.capitalize(), help=f"{HINTS[role]} {FORMATS}"):
            try:
                features = read(Source(file.name, file.getvalue()))
                check_overlap(features, incidents)
                surroundings.keep(role, features)
            except InputError as error:
                st.error(for_browser(error))
            except OSError as error:
                st.error(inert(f"The store cannot be written to ({error.strerror})."))
            else:
                st.rerun()
