"""Warnings that a row may not be one incident, or that many rows are not counted."""

from collections.abc import Iterator

import numpy as np

from engine.cautions import COUNTS, about
from engine.inputs.report import Ledger
from engine.inputs.roles.choice import Roles, free
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.rows.observation import STRAY

NOTABLE_SHARE = 0.01


def count_warnings(roles: Roles, profiles: list[Profile]) -> Iterator[str]:
    for profile in free(roles, profiles):
        plain_count = profile.says("count") and profile.words <= {"count", "offence", "incident"}
        if plain_count and mostly(profile.numbers == 1):
            if (several := np.mean(profile.numbers > 1)) >= NOTABLE_SHARE:
                yield (
                    f'"{profile.header}" is above 1 on about {several:.0%} of rows. Each such row '
                    "counts as one incident."
                )
        elif profile.says("closed") and profile.variety < 100:
            unfounded = np.mean([("unfounded" in text.lower()) for text in profile.texts] or 0)
            if (share := unfounded * profile.filled) >= NOTABLE_SHARE:
                yield (
                    f'About {share:.0%} of rows are unfounded according to "{profile.header}". '
                    "They are counted; a filter on that column leaves them out."
                )


def loss_warnings(faulty: int, candidates: int, roles: Roles, ledger: Ledger) -> Iterator[str]:
    """`faulty` of the `candidates` that passed the filters had no usable window."""
    if faulty > min(0.1 * candidates, 0.02 * candidates + 5):
        timing = ("start", "start_time", "end", "end_time")
        names = dict.fromkeys(f'"{header}"' for role in timing for header in roles.get(role, ()))
        said = (
            f"{faulty:,} of {candidates:,} rows were set aside for their dates or times, in "
            f"{', '.join(names)}. Check the columns and the reasons before relying on any result."
        )
        yield from about(COUNTS, [said])
    if (strays := ledger.tally().get(STRAY, 0)) > 0.02 * candidates + 5:
        said = (
            f'{strays:,} of {candidates:,} rows have a date in "{roles["start"][0]}" outside the '
            "period that the file covers well, and were set aside. To use them, choose the dates."
        )
        # A few strays change no rate, so only the Data page tells of them.
        yield from about(COUNTS, [said]) if strays > 0.05 * candidates + 5 else [said]
