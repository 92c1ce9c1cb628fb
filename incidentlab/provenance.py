"""What an export says about where its numbers came from."""

from dataclasses import dataclass

from engine import __version__
from engine.inputs import Reading
from engine.samples.catalogue import sample_name
from incidentlab.words.shell import command_line


def flags(**options: object) -> tuple[str, ...]:
    """Command-line words for the options that are set: shift_hours=8 is --shift-hours 8."""
    return tuple(
        word
        for name, value in options.items()
        if value is not None and value is not False and value != ""
        for word in ("--" + name.replace("_", "-"), *([] if value is True else [str(value)]))
    )


@dataclass(frozen=True)
class Provenance:
    """`settings` are the analysis's own, as command-line options."""

    reading: Reading
    settings: tuple[str, ...] = ()
    seed: int = 0

    @property
    def name(self) -> str:
        source = self.reading.source
        marked = source.simulated and "simulated" not in source.name.lower()
        return source.name + (" (simulated)" if marked else "")

    def facts(self) -> dict[str, str]:
        source, report = self.reading.source, self.reading.report
        return {
            "Data": self.name,
            "Period": f"{report.first} to {report.last}",
            "Filters": "; ".join(self.reading.options.where) or "none",
            "Rows used": f"{report.rows_used:,} of {report.rows_read:,}",
            "Settings": " ".join((*self._reading_options(), *self.settings)) or "defaults",
            "Seed": str(self.seed),
            "Data SHA-256": source.sha256,
            "Made with": f"Incident Lab {__version__}",
        }

    def command(self, name: str) -> str:
        """The command that gives this result, quoted for this computer's shell."""
        source, options = self.reading.source, self.reading.options
        sample = sample_name(source)
        words = ["incidentlab", name, f"sample:{sample}" if sample else source.name]
        words += [word for condition in options.where for word in ("--where", condition)]
        words += flags(**{"from": options.date_from}, to=options.date_to)
        words += [*self._reading_options(), *self.settings, *flags(seed=self.seed or None)]
        return command_line(words)

    def footer(self) -> list[str]:
        """The facts in two lines, for the foot of a picture."""
        facts = self.facts() | {"Data SHA-256": self.reading.source.sha256[:16]}
        said = [f"{name}: {value}" for name, value in facts.items()]
        return ["  |  ".join(said[:4]), "  |  ".join(said[4:])]

    def _reading_options(self) -> list[str]:
        options = self.reading.options
        names = ("kind", "timezone", "encoding", "separator", "header_row", "sheet", "crs", "units")
        words = list(flags(**{name: getattr(options, name) for name in names}))
        if options.day_first is not None:
            words.append("--day-first" if options.day_first else "--month-first")
        for role in options.columns:
            for header in self.reading.report.columns.get(role, ("",)):
                words += ["--column", f"{role}={header}"]
        for rule, choice in options.rules.items():
            words += ["--rule", f"{rule}={choice}"]
        return words
