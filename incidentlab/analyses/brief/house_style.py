"""A department's own way of having its brief, which is kept from week to week."""

import re
from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from engine import InputError
from engine.errors import check_choice
from incidentlab.analyses.brief.options import SECTIONS, BriefOptions
from incidentlab.analyses.options import listed
from incidentlab.analyses.report import Run
from incidentlab.documents.contents import Letterhead, read_logo

RECORD, USUAL, OTHER = "brief", "usual", "Other"
# The FBI's two groups, by the words that English names of offences use.
USUAL_GROUPS = {
    "Violent": r"homicide|murder|manslaughter|\brape|robbery|assault|battery|shooting|violen",
    "Property": r"burglary|larceny|theft|stolen veh|shoplift|arson|breaking|break and enter",
}


@dataclass(frozen=True)
class HouseStyle:
    letterhead: Letterhead
    sections: Sequence[str]
    groups: Sequence[str]
    comment: str
    area_pages: Sequence[str]

    def grouping(self) -> Callable[[str], str] | None:
        """From an offence to its group. The user's own groups come before the usual ones."""
        own: dict[str, str] = {}
        for text in self.groups:
            name, sign, members = text.partition("=")
            if not sign and text != USUAL:
                raise InputError(f'Write the group "{text}" as Name=Offence; Other offence.')
            own |= {member.strip().casefold(): name.strip() for member in members.split(";")}
        usual = USUAL_GROUPS if USUAL in self.groups else {}

        def group(offence: str) -> str:
            by_words = (name for name, words in usual.items() if re.search(words, offence, re.I))
            return own.get(offence.casefold()) or next(by_words, OTHER)

        return group if self.groups else None


def house_style(run: Run, options: BriefOptions) -> HouseStyle:
    """The options that are given, laid over those that were saved."""
    given: dict[str, Any] = {
        "department": options.department,
        "logo": options.logo and logo_text(read_logo(run.open(options.logo))),
        "sections": listed(options.sections),
        "groups": options.group or None,
        "comment": options.comment,
        "area pages": listed(options.area_pages),
    }
    kept = run.store.settings.get(RECORD) if run.store else {}
    kept |= {name: value for name, value in given.items() if value is not None}
    for name in kept.get("sections", ()):
        check_choice(name, SECTIONS, "section")
    style = HouseStyle(
        Letterhead(kept.get("department", ""), b64decode(kept.get("logo", "")) or None),
        kept.get("sections", list(SECTIONS)),
        [text for text in kept.get("groups", ()) if text],
        kept.get("comment", ""),
        kept.get("area pages", ()),
    )
    style.grouping()
    if options.save:
        try:
            if not run.store:
                raise InputError("The choices are saved in the store, so drop --no-cache.")
            run.store.settings.put(RECORD, kept)
        except OSError as error:
            raise InputError(f"The store cannot be written to ({error.strerror}).") from error
    return style


def logo_text(png: bytes) -> str:
    return b64encode(png).decode()
