"""A design run in words, tables and figures."""

from studies.design.report.outcome import present

__all__ = ["present"]
