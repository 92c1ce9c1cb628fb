"""What an export says about where its numbers came from."""

from dataclasses import dataclass

from engine import __version__
from engine.inputs import Reading


@dataclass(frozen=True)
class Provenance:
    """`settings` are the analysis's own, as command-line options."""

    reading: Reading
    settings: tuple[str, ...] = ()
    seed: int = 0

    def facts(self) -> dict[str, str]:
        source, report = self.reading.source, self.reading.report
        marked = source.simulated and "simulated" not in source.name.lower()
        return {
            "Data": source.name + " (simulated)" * marked,
            "Period": f"{report.first} to {report.last}",
            "Filters": "; ".join(self.reading.options.where) or "none",
            "Rows used": f"{report.rows_used:,} of {report.rows_read:,}",
            "Settings": " ".join((*self._reading_options(), *self.settings)) or "defaults",
            "Seed": str(self.seed),
            "Data SHA-256": source.sha256,
            "Made with": f"Incident Lab {__version__}",
        }

    def footer(self) -> list[str]:
        """The facts in two lines, for the foot of a picture."""
        facts = self.facts() | {"Data SHA-256": self.reading.source.sha256[:16]}
        said = [f"{name}: {value}" for name, value in facts.items()]
        return ["  |  ".join(said[:4]), "  |  ".join(said[4:])]

    def _reading_options(self) -> list[str]:
        options = self.reading.options
        given = {
            "--timezone": options.timezone,
            "--encoding": options.encoding,
            "--separator": options.separator,
            "--header-row": options.header_row,
            "--sheet": options.sheet,
        }
        words = [word for flag, value in given.items() if value for word in (flag, str(value))]
        if options.day_first is not None:
            words.append("--day-first" if options.day_first else "--month-first")
        for role in options.columns:
            for header in self.reading.report.columns.get(role, ("",)):
                words += ["--column", f"{role}={header}"]
        for rule, choice in options.rules.items():
            words += ["--rule", f"{rule}={choice}"]
        return words
