"""The chosen dataset, read with the user's remembered choices."""

import contextlib
from dataclasses import replace
from functools import cached_property

import streamlit as st

from engine import InputError
from engine.datasets import Incidents
from engine.geography import Features
from engine.geography.surroundings import Surroundings, with_areas
from engine.inputs import Reading, ReadOptions, Source
from engine.inputs.files.table import Table, read_table
from engine.inputs.kinds.recognise import find_kind
from engine.inputs.options import RULES
from engine.inputs.reader import interpret
from engine.inputs.roles.profile import profile_columns
from incidentlab.dashboard import visitor
from incidentlab.dashboard.chosen import open_dataset
from incidentlab.dashboard.memory import Memory

LAYOUT_ITEMS = ("encoding", "separator", "header_row", "sheet")
FILTER_ROLES = ("offence", "area")


class Workspace:
    """Each step can raise `InputError`, and the Data page still shows the steps before it."""

    def __init__(self, dataset: str, kinds: tuple[str, ...] = ()) -> None:
        self._kinds = kinds
        self.memory = Memory(f"dataset {dataset}")
        self.source = open_dataset(dataset)
        self.surroundings = Surroundings(self.source, visitor.store())
        layout: dict = {item: self.memory.values.get(item) or None for item in LAYOUT_ITEMS}
        self._layout = ReadOptions(**layout)

    @cached_property
    def table(self) -> Table:
        return _table(self.source.sha256, repr(self._layout), self.source, self._layout)

    @cached_property
    def columns(self) -> Memory:
        """The user's column roles, shared by every file that has this header."""
        return Memory(
            f"columns {self.memory.values.get('kind', '')}"
            + "|".join(sorted(map(str.casefold, self.table.columns)))
        )

    @property
    def options(self) -> ReadOptions:
        """How to read the whole file, before any filter."""
        values = self.memory.values
        return replace(
            self._layout,
            columns=dict(self.columns.values),
            kind=values.get("kind") or None,
            crs=values.get("crs") or None,
            units=values.get("units") or None,
            timezone=values.get("timezone") or None,
            day_first=None if (order := values.get("day_first", "")) == "" else order,
            rules={name: values[f"rule {name}"] for name in RULES if f"rule {name}" in values},
        )

    @cached_property
    def kind(self) -> str:
        """The kind of data, even where reading it fails."""
        try:
            return self.whole.report.kind
        except InputError:
            return find_kind(
                self.table, profile_columns(self.table), replace(self.options, columns={})
            )

    @cached_property
    def whole(self) -> Reading:
        """Read as a kind that the page takes, if the table could be of several."""
        if not self._kinds:
            return self.read(self.options)
        with contextlib.suppress(InputError):
            if (reading := self.read(self.options)).report.kind in self._kinds:
                return reading
        return self.read(replace(self.options, prefer=self._kinds))

    @property
    def filter_items(self) -> dict[str, str]:
        """By role, the name that its filter is remembered under."""
        roles = self.whole.report.columns
        return {role: f"only {roles[role][0]}" for role in FILTER_ROLES if role in roles}

    def choices(self, role: str) -> list[str]:
        data = self.whole.data
        labels = (
            data.details if isinstance(data, Incidents) else getattr(data, "cells", data).labels
        )
        return list(labels[role].cat.categories)

    @cached_property
    def filtered(self) -> Reading:
        values = self.memory.values
        where = [
            f"{item.removeprefix('only ')}={value}"
            for item in self.filter_items.values()
            for value in values.get(item, ())
        ]
        where += [text.strip() for text in values.get("where", "").split(";") if text.strip()]
        first, last = self.memory.day("from"), self.memory.day("to")
        return self.read(
            replace(self.whole.options, where=tuple(where), date_from=first, date_to=last)
        )

    def read(self, options: ReadOptions) -> Reading:
        polygons = self.surroundings.own("boundaries")
        identity = f"{self.source.sha256} {self.source.name} {polygons and polygons.digest}"
        return _reading(identity, repr(options), self.source, self.table, options, polygons)


# Streamlit keys these on the arguments without an underscore, which describe the others in full.
@st.cache_resource(max_entries=2, show_spinner="Reading the file")
def _table(identity: str, described: str, _source: Source, _options: ReadOptions) -> Table:
    return read_table(_source, _options)


@st.cache_resource(max_entries=6, show_spinner="Reading the file")
def _reading(
    identity: str,
    described: str,
    _source: Source,
    _table: Table,
    _options: ReadOptions,
    _polygons: Features | None,
) -> Reading:
    return interpret(_source, *with_areas(_table, _options, _polygons))
