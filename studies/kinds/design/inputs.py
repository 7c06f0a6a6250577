"""A design study with all its inputs read and checked, ready to be searched."""

from dataclasses import dataclass, replace

import pandas as pd

from hydro_models.errors import ModelError
from hydro_models.plant import Batch, Evaluation
from hydro_models.plant.wording import SOME_DESIGNS
from mcda import Criterion
from mcda.search import Constraint, Problem, Settings
from mcda.search.front import is_exhaustive
from studies.core.context import Context
from studies.core.errors import InputError
from studies.decision.weights import Weighting, resolve_weights
from studies.kinds.design import goals
from studies.kinds.design.model import FIRM_ENERGY, DesignModel, SearchModel
from studies.kinds.design.money import money_cautions
from studies.kinds.design.references import reference_designs
from studies.kinds.design.schema import DesignStudy
from studies.kinds.design.seasons import faults_without_dates, with_wet_months
from studies.kinds.design.site import Site, load_site, refuse_together
from studies.kinds.design.starts import read_starts

_TRIAL_DESIGNS = 64


@dataclass(frozen=True, eq=False)
class Inputs:
    """What is to be searched, and by what the designs are to be judged."""

    study: DesignStudy
    site: Site
    criteria: list[Criterion]
    #: The study's limits on metrics, then the plant's technical limits.
    constraints: list[Constraint]
    weighting: Weighting
    #: The values of the reference designs, by name.
    references: pd.DataFrame
    #: The designs of `search.start`.
    starts: pd.DataFrame | None
    #: A few designs spread over the variables, which show what is measured and what is assumed.
    trial: Batch
    trial_result: Evaluation

    @property
    def currency(self) -> str:
        return self.site.prices.currency

    @property
    def judged_metrics(self) -> list[str]:
        """The metrics that are objectives or have limits."""
        return list(dict.fromkeys([*self.study.criteria, *self.study.limits]))

    @property
    def limited_metrics(self) -> list[str]:
        """The metrics that have limits, their own or a criterion's."""
        limited = {each.column for each in self.all_constraints}
        return [name for name in self.judged_metrics if name in limited]

    @property
    def estimates_firm_energy(self) -> bool:
        """Whether the search may do with estimates: only when it samples a front of trade-offs.

        A limit or a target must be met by the figure that is reported. A single optimum would be the design
        that is most overestimated, and a space that is listed whole promises its true front.
        """
        firm = {each.name: each for each in self.criteria}.get(FIRM_ENERGY)
        return (
            firm is not None
            and firm.target is None
            and FIRM_ENERGY not in self.limited_metrics
            and len(self.criteria) > 1
            and not is_exhaustive(self._exact_problem, self.settings)
        )

    def search_model(self, model: DesignModel) -> SearchModel:
        """The model as the study's own search asks it."""
        limits = self.all_constraints if self.estimates_firm_energy else None
        return SearchModel(model, self.judged_metrics, limits)

    @property
    def all_constraints(self) -> tuple[Constraint, ...]:
        """The constraints, and the permissible limits of the criteria."""
        return self._exact_problem.all_constraints

    @property
    def _exact_problem(self) -> Problem:
        model = SearchModel(DesignModel(self.site), self.judged_metrics)
        return Problem(model, self.site.variables, self.criteria, self.constraints)

    @property
    def settings(self) -> Settings:
        """How long and how wide the study searches."""
        keys = {"population", "generations", "mutation_probability"}
        return Settings(**self.study.search.model_dump(include=keys))

    @property
    def objectives(self) -> list[Criterion]:
        """The criteria by which designs are searched and ranked. A lone design is reported in any case."""
        if self.site.variables:
            return self.criteria
        return [replace(each, least=None, most=None) for each in self.criteria]

    def problem(self, model: SearchModel) -> Problem:
        """The search problem of the study."""
        variables = self.site.variables
        return Problem(model, variables, self.objectives, self.constraints if variables else ())

    @property
    def notices(self) -> list[str]:
        """Labels for what is synthetic, assumed or illustrative."""
        return [*self.site.rivers.notices, *self.site.notices, *self.weighting.notices, *self.trial.notices]


def read_inputs(study: DesignStudy, context: Context) -> Inputs:
    """Read every input and try the model on a few designs. Warnings go to the context."""
    faults = goals.goal_faults(study)
    if study.flow_duration is not None and context.flow is None:
        faults += faults_without_dates(study)
    site = load_site(study, context, faults)
    criteria = goals.criteria_of(study)
    references = reference_designs(study.references, site)
    labels = {name: goals.metric_quantity(name, "").label for name in study.criteria}
    weighting = resolve_weights(study.weights, criteria, context, scale=study.scale, labels=labels)
    starts = read_starts(study, site, context)
    trial = _trial(site)
    if (seasonal := with_wet_months(site, study, trial, context)) is not site:
        site, trial = seasonal, _trial(seasonal)
    result = DesignModel(site).evaluate(trial)
    measured = {*result.metrics, *([FIRM_ENERGY] if site.rivers.flows is not None else [])}
    measured |= {goals.ENERGY_CAPACITY} if study.system else set()
    refuse_together(
        [*goals.missing_metrics(study, measured), *goals.unequal_demand(study, list(references.columns))]
    )
    if site.variables:
        refuse_together(_unavoidable(trial, result.violations))
    # That some designs drawn at random fail a duty says nothing of those that will be reported.
    general = [text for text in result.warnings if SOME_DESIGNS not in text]
    context.warn(*goals.unusual_directions(criteria), *general, *money_cautions(study, site, result))
    constraints = goals.constraints_of(study, list(result.violations.columns))
    return Inputs(study, site, criteria, constraints, weighting, references, starts, trial, result)


def _trial(site: Site) -> Batch:
    try:
        return DesignModel(site).prepare(site.sample(_TRIAL_DESIGNS))
    except ModelError as error:
        raise InputError(f"The scheme cannot be built: {error}") from None


def _unavoidable(trial: Batch, violations: pd.DataFrame) -> list[str]:
    """The technical limits that every design breaks by just as much, so that no variable can mend them."""
    is_fixed = (violations.min() > 0) & (violations.min() == violations.max())
    return [
        f"components.{text}, in every design. Change the values that it depends on, or give them a range."
        for text in trial.limits()["text"][violations.columns[is_fixed]]
    ]
