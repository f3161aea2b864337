"""A whole study, and the checks that span its parts."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study import limits, plug_ins
from blackcod.study.base import StudyBase
from blackcod.study.conditioning import Conditioning
from blackcod.study.fields import Whole
from blackcod.study.methods import PlugIn, Tagging
from blackcod.study.objective import SIMULATED, Quantity
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import Scenario
from blackcod.study.scenario_checks import check_scenario
from blackcod.study.stress import with_inheritance
from blackcod.study.system import FEWEST_INDEX_VALUES, FisherySystem, check_known, check_unique
from blackcod.study.validation import at_field


class Study(FisherySystem, StudyBase[Scenario, Procedure]):
    """Everything that a run needs, with its tables read in."""

    replicates: Annotated[Whole, Field(ge=limits.MIN_REPLICATES, le=limits.MAX_REPLICATES)] = 1000
    seed: Annotated[Whole, Field(ge=0, le=limits.MAX_SEED)] = 1
    further_procedures: Annotated[tuple[Procedure, ...], Field(max_length=limits.MAX_PROCEDURES)] = ()
    conditioning: Conditioning | None = None

    @property
    def past_years(self) -> range:
        return self.history.years

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return (*SIMULATED, "revenue") if self.prices else SIMULATED

    @property
    def fishery_labels(self) -> dict[str, str]:
        return {gear.name: gear.label or gear.name for gear in self.fisheries}

    @property
    def most_replicates(self) -> int:
        """That a run of all its cells may have."""
        cell_years = len(self.scenarios) * len(self.procedures) * len(self.projected_years)
        return min(limits.MAX_REPLICATES, limits.MAX_REPLICATE_YEARS // cell_years)

    @property
    def most_draws(self) -> int:
        """Of any scenario. A run of fewer replicates leaves some of them out."""
        return max(len(scenario.draws or ()) for scenario in self.scenarios)

    def with_procedure(self, procedure: Procedure) -> Self:
        """The study with one more procedure."""
        if any(procedure.label == other.label for other in (*self.procedures, *self.further_procedures)):
            raise refuse(f"the study already has a procedure {procedure.label!r}; choose another", "label")
        if len(self.procedures) >= limits.MAX_PROCEDURES:
            raise refuse(f"the study has {limits.MAX_PROCEDURES} procedures, which is the limit", "label")
        self.check_procedure(procedure)
        if isinstance(procedure.assessment, PlugIn):
            with at_field("assessment.name"):
                plug_ins.load(procedure.assessment.name)
        return self.model_copy(update={"procedures": (*self.procedures, procedure)})

    def with_further(self) -> Self:
        """The study with its further procedures switched on."""
        every = (*self.procedures, *self.further_procedures)
        return self.model_copy(update={"procedures": every, "further_procedures": ()})

    def completed(self, procedure: Procedure) -> Procedure:
        """With what it takes from outside its own document written into it, so that its results are keyed by that."""
        method = procedure.assessment
        if isinstance(method, PlugIn):
            method = method.model_copy(update={"code_hash": plug_ins.code_hash(method.name)})
        elif isinstance(method, Tagging) and method.natural_mortality is None:
            # The same in every scenario, since a manager does not know which is true.
            females = self.stock.at_age(self.scenarios[0].natural_mortality)[0]
            method = method.model_copy(update={"natural_mortality": float(f"{females.mean():.3g}")})
        return procedure if method is procedure.assessment else procedure.model_copy(update={"assessment": method})

    def for_run(
        self, procedures: Sequence[str] | None = None, replicates: int | None = None, seed: int | None = None
    ) -> Self:
        """The inputs of one run: the study with only these procedures, and with these settings."""
        chosen = tuple(map(self.completed, (self.with_further() if procedures else self)._chosen(procedures)))
        if len(chosen) > limits.MAX_PROCEDURES:
            raise refuse(f"names {len(chosen)}, and the limit is {limits.MAX_PROCEDURES}; name fewer", "procedures")
        labels = {each.label for each in chosen}
        further = tuple(each for each in self.further_procedures if each.label not in labels)
        replicates = self.replicates if replicates is None else replicates
        seed = self.seed if seed is None else seed
        limits.check_run_size(len(self.scenarios) * len(chosen), len(self.projected_years), replicates, seed)
        settings = {"replicates": replicates, "seed": seed}
        return self.model_copy(update={"procedures": chosen, "further_procedures": further, **settings})

    @model_validator(mode="before")
    @classmethod
    def _derive_scenarios(cls, document: Any) -> Any:
        if isinstance(document, dict) and isinstance(document.get("scenarios"), list):
            return document | {"scenarios": with_inheritance(document["scenarios"])}
        return document

    @model_validator(mode="after")
    def _consistent_study(self) -> Self:
        self._check_names_and_weights()
        for position, scenario in enumerate(self.scenarios):
            with at_field(f"scenarios[{position}]"):
                self.check_scenario(scenario)
        check_unique((each.label for each in (*self.procedures, *self.further_procedures)), "further_procedures")
        for field, procedures in (("procedures", self.procedures), ("further_procedures", self.further_procedures)):
            for position, procedure in enumerate(procedures):
                with at_field(f"{field}[{position}]"):
                    self.check_procedure(procedure)
        self._check_statistics()
        if self.conditioning:
            with at_field("conditioning"):
                self.conditioning.check(self)
                if self.conditioning.scenario:
                    self.scenario(self.conditioning.scenario)
        return self

    def check_procedure(self, procedure: Procedure) -> None:
        for name in procedure.release_cap.shares if procedure.release_cap else ():
            check_known(name, self.fishery_labels, "fisheries", "release_cap.shares")
        self.stock.check_size_limit(procedure.size_limit or 0)
        if procedure.size_limit and self.stock.length is not None:
            longest = self.stock.at_age(self.stock.length).max()
            if procedure.size_limit > 2 * longest:
                raise refuse(
                    f"{procedure.size_limit:g} is far above the longest mean length, {longest:.0f} cm; give it in cm",
                    "size_limit",
                )
        with at_field("assessment"):
            procedure.assessment.check(self)
        if procedure.assessment.method == "production":
            known = max(len(self.history.years) - procedure.assessment.data_lag, 0)
            counts = [np.isfinite(self.observations(index)[:known]).sum() for index in self.indices]
            if max(counts, default=0) < FEWEST_INDEX_VALUES or not self.landings().any():
                raise refuse(
                    f"needs past landings, and an index with at least {FEWEST_INDEX_VALUES} values; "
                    "add them to the history",
                    "assessment",
                )

    def check_scenario(self, scenario: Scenario) -> None:
        check_scenario(self, scenario)
