"""How large incidents may be: tails above a threshold, joined to the rate from Trend."""

from engine.severity.analysis import Severity, SeveritySettings, fit_severity
from engine.severity.columns import size_columns, with_sizes

__all__ = ["Severity", "SeveritySettings", "fit_severity", "size_columns", "with_sizes"]
