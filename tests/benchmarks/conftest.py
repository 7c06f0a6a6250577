import pytest

FIGURES = []


@pytest.fixture
def figure():
    """Record a measured figure for the table at the end of the run."""

    def record(name, value, unit="", target=""):
        shown = f"{value:,.4g}" if isinstance(value, float) and abs(value) < 1e4 else value
        FIGURES.append((name, f"{shown:,.0f}" if isinstance(shown, float) else shown, unit, target))

    return record


def pytest_terminal_summary(terminalreporter):
    if FIGURES:
        terminalreporter.section("measured")
    for name, value, unit, target in FIGURES:
        terminalreporter.write_line(
            f"{name}: {value} {unit}".rstrip() + (f"  (target: {target})" if target else "")
        )
