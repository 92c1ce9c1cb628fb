from dataclasses import dataclass

from incidentlab.analyses.options import Options, option


@dataclass(frozen=True, kw_only=True)
class RepeatOptions(Options):
    """Test whether an incident raises the risk nearby, and list the chains that are still live."""

    command = "repeats"
    distances: str = option(
        "1,100,200,300,400",
        "The distance bands' upper edges, which a band does not include.",
        "METRES",
        label="Distance bands end at (metres)",
        kept="repeat distances",
    )
    days: str = option(
        "7,14,21,28",
        "The time bands' upper edges.",
        "DAYS",
        label="Time bands end at (days)",
        kept="repeat days",
    )
    metric: str = option(
        "euclidean",
        "Straight lines, or along a grid of streets.",
        "euclidean|manhattan",
        label="Measure distance",
        kept="repeat metric",
    )
    permutations: int = option(
        999, "How often to shuffle the dates.", low=99, high=9999, label="Shuffles"
    )
    time_only: bool = option(
        False, "Ignore places, and test for contagion in time.", label="Use time alone"
    )


COMMANDS = (RepeatOptions,)
