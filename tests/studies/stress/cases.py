"""Small stress tests, and the functions that run them."""

from dataclasses import replace

from studies.design.solve import solve
from studies.output.outcome import Outcome
from studies.running import open_study
from studies.stress.contest import Contest
from studies.stress.futures import plan_futures
from studies.stress.report import joined
from studies.stress.runner import examine
from tests.studies.design.sites import SMALL_SEARCH, STORAGE_PLANT

RANGES = """
[stress]
years = 6
flow_factor = { min = 0.5, max = 1.5 }
cost_factor = { min = 0.9, likely = 1.0, max = 1.6 }
price_factor = { min = 0.5, max = 1.5 }
"""
STUDY = STORAGE_PLANT + SMALL_SEARCH + RANGES


class Bench:
    """A solved study, which can be stressed again and again without drawing its report."""

    def __init__(self, path):
        self.folder = path.parent / "results"
        study, self.context = open_study(path)
        self.run = solve(study, self.context)

    def examine(self, count, folder=None, **changes):
        """The findings, with these keys of [stress] changed."""
        brief = self.run.brief
        section = type(brief.study.stress).model_validate(
            brief.study.stress.model_dump(exclude_unset=True) | changes
        )
        brief = replace(brief, study=brief.study.model_copy(update={"stress": section}))
        self.context.warnings.clear()
        contest = Contest(replace(self.run, brief=brief))
        return examine(contest, plan_futures(brief, 1), count, folder or self.folder, self.context)

    def outcome(self, findings):
        return joined(Outcome("design", "", [], {}), findings, self.context)
