"""Column roles: the user's choices, laid over what names and values suggest."""

from collections.abc import Callable, Iterable, Sequence

from engine.errors import InputError
from engine.inputs.files.table import Table
from engine.inputs.options import ReadOptions
from engine.inputs.roles.profile import Profile

Roles = dict[str, tuple[str, ...]]


def chosen_roles(table: Table, options: ReadOptions, known: Sequence[str]) -> Roles:
    """The roles that the user named, with headers as the file spells them."""
    roles: Roles = {}
    for role, given in options.columns.items():
        if role not in known:
            raise InputError(f'"{role}" is not a role here. The roles are: {", ".join(known)}.')
        headers = [given] if isinstance(given, str) else given
        # The Data page remembers a year, a month and a day as one choice.
        if isinstance(given, str) and set(given.split(" + ")) <= set(table.columns):
            headers = given.split(" + ")
        roles[role] = tuple(table.header(header) for header in headers if header)
    return roles


def assign(
    roles: Roles, role: str, profiles: Iterable[Profile], score: Callable[[Profile], float]
) -> None:
    """Give an open role to the free column that scores highest, if any scores above zero."""
    if role in roles:
        return
    scored = [(score(profile), profile) for profile in free(roles, profiles)]
    best = max(scored, key=lambda pair: pair[0], default=None)
    if best and best[0] > 0:
        roles[role] = (best[1].header,)


def free(roles: Roles, profiles: Iterable[Profile]) -> list[Profile]:
    taken = {header for headers in roles.values() for header in headers}
    return [profile for profile in profiles if profile.header not in taken]
