"""Every row that a portal counts, or none."""

from pathlib import Path

import pandas as pd

from engine.arrays import Progress
from engine.errors import InputError
from engine.limits import LARGEST_BYTES, MOST_CELLS, MOST_ROWS, TooLargeError
from engine.portals.client import InterruptedDownloadError
from engine.portals.services.base import Service
from engine.portals.unfinished import Unfinished


def fetch_rows(
    service: Service,
    conditions: list[str],
    progress: Progress,
    sample: pd.DataFrame | None = None,
    kept_at: Path | None = None,
) -> pd.DataFrame:
    """`sample` foretells the size. If this stops short, its pages are saved at `kept_at`."""
    expected = service.count(conditions)
    if sample is not None and len(sample):
        _check_size(expected, sample.shape[1], _size(sample) * expected / len(sample), conditions)
    earlier = Unfinished.resume(kept_at, service, conditions, expected) if kept_at else None
    work = earlier or Unfinished(expected)
    try:
        _page_to_the_end(service, conditions, work, progress)
    except BaseException as error:
        # Stopping a page or pressing Ctrl-C counts too, but a refusal would only come again.
        passing = isinstance(error, InterruptedDownloadError) or not isinstance(error, Exception)
        if passing and kept_at and work.save(kept_at) and isinstance(error, InputError):
            raise InterruptedDownloadError(
                f"{error} The {work.received:,} rows so far are kept for a day, and the same "
                "download will carry on from them."
            ) from error
        raise
    rows = joined(work.pages)
    if service.key and len(rows) and rows[service.key].duplicated().any():
        raise _repeated()
    if earlier and service.changed:
        edited = fetch_rows(service, [*conditions, service.changed_since(work.begun)], progress)
        rows = joined([rows, edited]).drop_duplicates(service.key, keep="last")
    if len(rows) != expected and len(rows) != service.count(conditions):
        raise InputError(
            f"The portal sent {len(rows):,} of {expected:,} rows. Nothing was stored. Try later."
        )
    return rows


def joined(pages: list[pd.DataFrame]) -> pd.DataFrame:
    filled = [page for page in pages if len(page)]
    return pd.concat(filled, ignore_index=True).fillna("") if filled else pd.DataFrame()


def _page_to_the_end(
    service: Service, conditions: list[str], work: Unfinished, progress: Progress
) -> None:
    size = sum(map(_size, work.pages))
    while len((page := service.page(conditions, work.following)).rows):
        key = service.key
        if key and work.pages and page.rows[key].isin(work.pages[-1][key]).any():
            raise _repeated()
        work.add(page)
        size += _size(page.rows)
        _check_size(work.received, page.rows.shape[1], size, conditions)
        done = work.received / max(work.expected, work.received)
        progress(done, f"{work.received:,} of {work.expected:,} rows")
        if page.following is None:
            return


def _repeated() -> InputError:
    return InputError(
        "The portal repeated rows while paging, so some may be missing. Nothing was stored. Try "
        "later."
    )


def _size(rows: pd.DataFrame) -> int:
    """Its bytes as CSV, near enough."""
    return int(rows.size + sum(rows[name].str.len().sum() for name in rows))


def _check_size(rows: int, columns: int, size: float, conditions: list[str]) -> None:
    for what, amount, limit in (
        ("rows", rows, MOST_ROWS),
        ("cells", rows * columns, MOST_CELLS),
        ("MB", size / 1e6, LARGEST_BYTES / 1e6),
    ):
        if amount > limit:
            remedy = (
                "Choose a shorter range of dates."
                if conditions
                else "Choose a range of dates in a column that the portal holds as a date, or put "
                "a filter in the address."
            )
            raise TooLargeError(
                f"This download would be about {amount:,.0f} {what}, and the limit is "
                f"{limit:,.0f}. {remedy}"
            )
