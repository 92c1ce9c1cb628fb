"""Warnings that know which results they bear on."""

from collections.abc import Iterable

HOURS, COUNTS, PLACES = "hours", "counts", "places"


class Caution(str):
    """A warning's text. It is `about` the hours of incidents, their number, or their places."""

    about: str


def about(topic: str, warnings: Iterable[str]) -> list[str]:
    cautions = [Caution(warning) for warning in warnings]
    for caution in cautions:
        caution.about = topic
    return [*cautions]
