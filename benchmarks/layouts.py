"""Score the reader on a folder of real exports whose right readings are known.

    python -m benchmarks.layouts FOLDER [NAME ...] [--details] [--patrol]

The folder's `truth.json` maps each file's name to its labels:

- `kind`, `precision`, `has_clock` and `crs`, the only option that the reader is given.
- `columns`: for each role, the choices that are equally right. An empty one means no column.
- For incidents, `allowed`: the fewest and most that the documented rules may leave. `middle` is
  the same for a stretch with no strays. `hours` counts the starts in each hour of the day,
  `long_windows` and `located` are shares, and `centre` is the median latitude and longitude.
- For counts, the right `totals` and the number of `periods`.

To score another version, run this file by its path with that version on `PYTHONPATH`.
"""

import argparse
import json
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from typer.testing import CliRunner

from engine.datasets import Counts, Incidents
from engine.errors import InputError
from engine.inputs import Reading, ReadOptions, read

Truth = dict[str, Any]

RIGHT, WARNED, SILENT = "right", "wrong with a warning that names the column", "silently wrong"
REFUSED, CRASHED = "refused", "crashed"
# The other roles are judged by their effect: clocks by the hours, and the id by the count.
JUDGED_BY_NAME = ("start", "end", "reported", "area", "offence")
COUNT_SLACK, SHARE_SLACK, CENTRE_SLACK_DEGREES = 0.01, 0.05, 0.05


@dataclass(frozen=True)
class Fault:
    """One way in which a reading differs from the truth, and the roles that could explain it."""

    text: str
    roles: tuple[str, ...]


def plain(header: str) -> str:
    """A header without case, padding or the path that leads to a nested field."""
    return " ".join(re.sub(r"^(\w+\.)+(?=[A-Za-z_])", "", header).casefold().split())


def same_columns(first: Iterable[str], second: Iterable[str]) -> bool:
    return set(map(plain, first)) == set(map(plain, second))


def within(count: int, allowed: list[int]) -> bool:
    fewest, most = allowed
    return fewest * (1 - COUNT_SLACK) - 1 <= count <= most * (1 + COUNT_SLACK) + 1


def column_faults(reading: Reading, truth: Truth) -> Iterator[Fault]:
    for role in JUDGED_BY_NAME:
        chosen, choices = reading.report.columns.get(role, ()), truth["columns"][role]
        # An end in the start's own cell is judged by the windows that it gives.
        if role == "end" and chosen == reading.report.columns["start"] and [] in choices:
            continue
        if not any(same_columns(chosen, choice) for choice in choices):
            yield Fault(f"{role} is {list(chosen)}, not one of {choices}", (role,))


def number_faults(incidents: Incidents, truth: Truth) -> Iterator[Fault]:
    middle, days = truth["middle"], incidents.start.astype("datetime64[D]")
    first, last = np.datetime64(middle["first"]), np.datetime64(middle["last"])
    inside = int(((days >= first) & (days <= last)).sum())
    if not within(len(incidents), truth["allowed"]):
        yield Fault(f"{len(incidents)} incidents, not {truth['allowed']}", ("id", "start", "end"))
    elif not within(inside, middle["allowed"]):
        text = f"{inside} incidents from {first} to {last}, not {middle['allowed']}"
        yield Fault(text, ("id", "start", "end"))


def time_faults(incidents: Incidents, truth: Truth) -> Iterator[Fault]:
    timed, clock = incidents.has_clock, ("start", "start_time")
    expected = sum(truth.get("hours", ())) / truth["incidents"]
    if abs(timed.mean() - expected) > 2 * SHARE_SLACK:
        yield Fault(f"{timed.mean():.0%} have a clock time, not {expected:.0%}", clock)
        return
    # Versions with no `precision` are judged on their clock times alone.
    if (precision := getattr(incidents, "precision", truth["precision"])) != truth["precision"]:
        yield Fault(f"precision is {precision}, not {truth['precision']}", clock)
    if not truth["has_clock"]:
        return
    hours = incidents.start[timed].astype("datetime64[h]").astype(np.int64) % 24
    shares = np.bincount(hours, minlength=24) / len(hours)
    moved = np.abs(shares - np.divide(truth["hours"], sum(truth["hours"]))).sum() / 2
    if moved > SHARE_SLACK + 0.5 / np.sqrt(len(hours)):
        yield Fault(f"{moved:.0%} of the hour pattern is misplaced", clock)
    long = (timed & (incidents.window_hours > 2)).mean()
    if abs(long - truth["long_windows"]) > 2 * SHARE_SLACK:
        text = f"{long:.0%} have a window over two hours, not {truth['long_windows']:.0%}"
        yield Fault(text, ("end", "end_time"))


def place_faults(incidents: Incidents, truth: Truth) -> Iterator[Fault]:
    points = incidents.details.reindex(columns=["latitude", "longitude"]).dropna()
    share, roles = len(points) / len(incidents), ("coordinates", "latitude", "longitude", "x", "y")
    if abs(share - truth["located"]) > SHARE_SLACK:
        yield Fault(f"{share:.0%} are located, not {truth['located']:.0%}", roles)
    elif len(points) and "centre" in truth:
        centre = points.median().to_numpy()
        if np.abs(centre - truth["centre"]).max() > CENTRE_SLACK_DEGREES:
            yield Fault(f"the points centre on {centre.round(3)}, not {truth['centre']}", roles)


def table_faults(reading: Reading, truth: Truth) -> Iterator[Fault]:
    """Periods that were read, and then shown as a fault of the record, count as read."""
    counts: Counts = reading.data
    total = round(getattr(reading.report, "total", None) or float(np.nansum(counts.count)))
    if total not in truth["totals"]:
        yield Fault(f"the total is {total}, not {truth['totals']}", ("count", "area", "offence"))
    if truth["periods"] not in (len(counts), counts.index[-1] + 1):
        yield Fault(f"{len(counts)} periods, not {truth['periods']}", ("period",))


def faults_of(reading: Reading, truth: Truth) -> list[Fault]:
    if reading.report.kind != truth["kind"]:
        return [Fault(f"read as {reading.report.kind}, not {truth['kind']}", ("start", "count"))]
    if truth["kind"] == "counts":
        return list(table_faults(reading, truth))
    checks = (number_faults, time_faults, place_faults)
    return [*column_faults(reading, truth), *(f for c in checks for f in c(reading.data, truth))]


def is_warned(fault: Fault, reading: Reading, truth: Truth) -> bool:
    """Whether a warning quotes a column that was, or should have been, in one of its roles."""
    headers = [h for role in fault.roles for h in reading.report.columns.get(role, ())]
    headers += [h for r in fault.roles for choice in truth["columns"].get(r, ()) for h in choice]
    quoted = re.findall(r'"([^"]+)"', " ".join(reading.report.warnings))
    return not set(map(plain, headers)).isdisjoint(map(plain, quoted))


def judge(path: Path, truth: Truth) -> tuple[str, list[str]]:
    """A file's class, and the reasons for it."""
    takes_crs = truth["crs"] and hasattr(ReadOptions, "crs")
    settings: dict[str, Any] = {"crs": truth["crs"]} if takes_crs else {}
    try:
        reading = read(path, ReadOptions(**settings))
    except InputError as error:
        return REFUSED, [str(error)]
    except Exception as error:
        return CRASHED, [repr(error)]
    faults = faults_of(reading, truth)
    if not faults:
        return RIGHT, []
    verdict = WARNED if all(is_warned(fault, reading, truth) for fault in faults) else SILENT
    return verdict, [f.text for f in faults] + [f"warning: {w}" for w in reading.report.warnings]


def patrol_failure(path: Path) -> str | None:
    """Why `patrol --out` gave no heatmap and ARC plot, if it did not."""
    from incidentlab.cli import cli

    with tempfile.TemporaryDirectory() as folder:
        result = CliRunner().invoke(cli, ["patrol", str(path), "--no-cache", "--out", folder])
        written = [file.stem for file in Path(folder).iterdir() if file.stat().st_size]
    if result.exit_code:
        return result.output.strip() or repr(result.exception)
    missing = [chart for chart in ("heatmap", "arc") if chart not in written]
    return f"no {' or '.join(missing)} was written" if missing else None


def print_scores(folder: Path, truths: dict[str, Truth], details: bool) -> None:
    tally: Counter[str] = Counter()
    for name, truth in truths.items():
        verdict, reasons = judge(folder / name, truth)
        tally[verdict] += 1
        if details and reasons:
            print(f"{name}: {verdict}", *(f"    {r[:300]}" for r in reasons), sep="\n", flush=True)
    for verdict in (RIGHT, WARNED, SILENT, REFUSED, CRASHED):
        print(f"{verdict}: {tally[verdict]} of {len(truths)} ({tally[verdict] / len(truths):.0%})")


def print_patrols(folder: Path, truths: dict[str, Truth], details: bool) -> None:
    timed = [name for name, truth in truths.items() if truth["has_clock"]]
    failures = {name: why for name in timed if (why := patrol_failure(folder / name))}
    if details:
        for name, why in failures.items():
            print(f"{name}: {why[-300:]}")
    print(f"heatmap and ARC plot: {len(timed) - len(failures)} of {len(timed)} with clock times")


def main() -> None:
    parser = argparse.ArgumentParser(description="Score the reader on labelled exports.")
    parser.add_argument("folder", type=Path, help="holds the files and truth.json")
    parser.add_argument("names", nargs="*", help="only the files whose names start like this")
    parser.add_argument("--details", action="store_true", help="say what is wrong with each file")
    parser.add_argument("--patrol", action="store_true", help="run patrol on files with clocks")
    arguments = parser.parse_args()
    truths = json.loads((arguments.folder / "truth.json").read_text(encoding="utf-8"))
    wanted = tuple(arguments.names) or ("",)
    truths = {name: truth for name, truth in truths.items() if name.startswith(wanted)}
    if not truths:
        parser.error("No labelled file has such a name.")
    print_scores(arguments.folder, truths, arguments.details)
    if arguments.patrol:
        print_patrols(arguments.folder, truths, arguments.details)


if __name__ == "__main__":
    main()
