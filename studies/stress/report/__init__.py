"""The findings of a stress test in words, tables and figures."""

from studies.stress.report.outcome import joined

__all__ = ["joined"]
