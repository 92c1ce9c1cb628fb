from dataclasses import dataclass

from incidentlab.analyses.options import ByArea, ShiftSize, option

SECTIONS = {
    "offences": "Offences",
    "areas": "Areas",
    "chains": "Live chains",
    "forecast": "Next week",
    "shifts": "Shift plan",
    "notes": "Notes on the data",
}


@dataclass(frozen=True, kw_only=True)
class BriefOptions(ShiftSize, ByArea):
    """Write the weekly brief as PDF, slides, HTML and xlsx, in --out (by default, ./brief).

    The department, logo, sections, groups, comments and area pages are those last saved, here
    with --save or on the page, unless they are given.
    """

    command = "brief"
    department: str | None = option(None, "The name at the top.", "NAME")
    logo: str | None = option(None, "A PNG or JPEG.", "FILE")
    sections: str | None = option(None, f"After page one, any of: {','.join(SECTIONS)}.", "NAMES")
    group: list[str] | None = option(
        None, "A group of offences; or 'usual', for violent and property.", "'NAME=OFFENCE;OFFENCE'"
    )
    comment: str | None = option(None, "The analyst's comments, for page one.", "TEXT")
    area_pages: str | None = option(None, "A page for these areas; or all, or none.", "NAMES")
    save: bool = option(False, "Keep those six choices for later briefs.")


COMMANDS = (BriefOptions,)
