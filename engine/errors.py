"""The refusal that users see."""

from collections.abc import Collection


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the cause and the remedy."""


def check_choice(value: object, choices: Collection, what: str) -> None:
    if value not in choices:
        raise InputError(f'"{value}" is no {what}. Choose from: {", ".join(map(str, choices))}.')
