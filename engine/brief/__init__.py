"""The weekly brief's figures: recent counts beside earlier ones, and areas that are high."""

from engine.brief.alerts import Alert, Alerts, find_alerts
from engine.brief.changes import Change, compare_spans

__all__ = ["Alert", "Alerts", "Change", "compare_spans", "find_alerts"]
