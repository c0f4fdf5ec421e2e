"""Temporal logic on symbolic states: the parameter values for which some run has a property.

Pose a `Question`, and take its `answer()`. `rewrite.synthesize` does both from text.
"""

from typing import TYPE_CHECKING

from rewrite.lazy import export

if TYPE_CHECKING:
    from rewrite.temporal.answers import Claim as Claim
    from rewrite.temporal.answers import Synthesis as Synthesis
    from rewrite.temporal.answers import certificate_script as certificate_script
    from rewrite.temporal.answers import summary as summary
    from rewrite.temporal.assumptions import Assumptions as Assumptions
    from rewrite.temporal.assumptions import Fairness as Fairness
    from rewrite.temporal.atoms import Property as Property
    from rewrite.temporal.atoms import comparison as comparison
    from rewrite.temporal.atoms import condition as condition
    from rewrite.temporal.exploration import StateSpace as StateSpace
    from rewrite.temporal.ltl.formulas import always as always
    from rewrite.temporal.ltl.formulas import conjunction as conjunction
    from rewrite.temporal.ltl.formulas import disjunction as disjunction
    from rewrite.temporal.ltl.formulas import eventually as eventually
    from rewrite.temporal.ltl.formulas import negation as negation
    from rewrite.temporal.ltl.formulas import next_step as next_step
    from rewrite.temporal.ltl.formulas import release as release
    from rewrite.temporal.ltl.formulas import until as until
    from rewrite.temporal.parallel.jobs import Task as Task
    from rewrite.temporal.parallel.jobs import answer_all as answer_all
    from rewrite.temporal.rules import RuleSystem as RuleSystem
    from rewrite.temporal.symmetry.automorphisms import automorphisms as automorphisms
    from rewrite.temporal.symmetry.cells import CellSymmetry as CellSymmetry
    from rewrite.temporal.synthesis import Question as Question
    from rewrite.temporal.synthesis import assuming as assuming
    from rewrite.temporal.synthesis import synthesize as synthesize
    from rewrite.temporal.system import Model as Model
    from rewrite.temporal.system import TimedSystem as TimedSystem
    from rewrite.temporal.valuations import allowed_valuations as allowed_valuations
    from rewrite.temporal.witnesses import Firing as Firing
    from rewrite.temporal.witnesses import Witness as Witness

export(
    __name__,
    {
        ".answers": "Claim Synthesis certificate_script summary",
        ".assumptions": "Assumptions Fairness",
        ".atoms": "Property comparison condition",
        ".exploration": "StateSpace",
        ".ltl.formulas": "always conjunction disjunction eventually negation next_step release"
        " until",
        ".parallel.jobs": "Task answer_all",
        ".rules": "RuleSystem",
        ".symmetry.automorphisms": "automorphisms",
        ".symmetry.cells": "CellSymmetry",
        ".synthesis": "Question assuming synthesize",
        ".system": "Model TimedSystem",
        ".valuations": "allowed_valuations",
        ".witnesses": "Firing Witness",
    },
)
