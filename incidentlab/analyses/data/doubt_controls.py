"""A close choice of column as one question, with the file read both ways."""

from dataclasses import replace

import streamlit as st

from engine import InputError
from engine.inputs.roles.doubts import Answer, Doubt
from incidentlab.analyses.data.answers import answer_preview, answer_summary
from incidentlab.dashboard.text import for_browser, inert
from incidentlab.dashboard.workspace import Workspace


def ask(workspace: Workspace, doubt: Doubt, in_use: bool = True) -> None:
    """Unless the chosen answer is `in_use`, nothing can be read until there is a click."""
    with st.container(border=True, key="doubt"):
        st.subheader(doubt.question, anchor=False)
        kept = "Your answer is remembered for every file that has the same header."
        st.caption(inert(f"{doubt.reason} {kept}"))
        titles = ("In use", "Runner-up") if in_use else ("One reading", "The other")
        answers = (doubt.chosen, doubt.runner_up)
        for place, title, answer in zip(st.columns(2), titles, answers, strict=True):
            with place:
                _offer(workspace, doubt.role, title, answer)


def _offer(workspace: Workspace, role: str, title: str, answer: Answer) -> None:
    def remember() -> None:
        for each, headers in answer.columns.items():
            workspace.columns.set(each, " + ".join(headers))

    st.markdown(f"**{title}: {inert(answer.label)}**")
    options = workspace.options
    try:
        reading = workspace.read(replace(options, columns={**options.columns, **answer.columns}))
    except InputError as error:
        st.info(for_browser(error))
        return
    st.markdown(inert(answer_summary(reading, role)))
    st.dataframe(answer_preview(reading, role), hide_index=True)
    st.button(inert(f"Use {answer.label}"), key=f"answer-{title}", on_click=remember)
