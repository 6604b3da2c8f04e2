"""Improve a few starting plans, and keep the one that does best on the scenarios."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from splitorder._support.parallel import run_all, threads
from splitorder.methods.core import Problem, find_homes
from splitorder.methods.draft import Draft
from splitorder.model import Array
from splitorder.parameters import ForecastParameters

from .fitting import Fit
from .from_today import align_dc_labels, hub_starts, opens_a_dc
from .planner import Planner
from .starts import starting_plan

# The rounds of the search without the part "backtest".
QUICK_ROUNDS = 20
FINALISTS = 2
# The names, in `details`, of the three best plans from `hub_starts`.
GATHERED = "gathered", "gathered in the second DC", "gathered in the third DC"
# The last rounds each have their plan repaired and scored: at most this many rounds, and this
# many rounds × SKUs.
MOST_CHECKS, CHECK_BUDGET = 15, 40_000


class Result(NamedTuple):
    start: str
    planner: Planner
    plan: Array


@dataclass(frozen=True)
class Search:
    """A multi-start search: each start gets `trial_rounds`, and the best two get the rest."""

    problem: Problem
    fitted: Fit
    seed: int
    parameters: ForecastParameters

    def run(self, without: Collection[str] = ()) -> Result:
        parameters, starts = self.parameters, self._starts()
        if "planner" in without:
            planner = self.planner(starts[0])
            return Result(starts[0], planner, planner.feasible_plan())
        if "backtest" in without:
            problem = self.problem
            needs_hub = problem.is_replan and opens_a_dc(problem.current, problem.allowed)
            return self._finish(
                self._begin(GATHERED[0] if needs_hub else starts[0], 0), QUICK_ROUNDS
            )
        affordable = parameters.line_budget // len(self.fitted.regimes[0].skus)
        rounds = min(max(affordable, parameters.fewest_rounds), parameters.most_rounds)
        trial = min(parameters.trial_rounds, rounds)
        # All at once: in turns, three starts would leave one of two cores idle half the time.
        with threads(len(starts)) as pool:
            begun = run_all(self._begin, [(start, trial) for start in starts], "Starting", pool)
        finalists = self._ranked(begun)[:FINALISTS]
        ends = run_all(self._finish, [(each, rounds - trial) for each in finalists], "Planning")
        return self._ranked(ends)[0]

    def planner(self, start: str) -> Planner:
        """A planner at the named start."""
        problem, fitted, plan = self.problem, self.fitted, self.problem.current
        if start not in ("today", *GATHERED):
            rates = fitted.forecast.rates
            plan = starting_plan(start, Draft(problem, self.seed), rates, fitted.pools.position)
            plan = plan if problem.is_replan else align_dc_labels(plan, problem, rates)
        planner = Planner(problem, fitted.regimes, plan, self.seed, self.parameters)
        if start in GATHERED:
            planner.jump_to(hub_starts(planner)[GATHERED.index(start)])
        return planner

    def _starts(self) -> list[str]:
        problem = self.problem
        if problem.is_replan:
            return ["today", *GATHERED[: len(problem.capacity)]]
        # With two DCs, "ranked" would be the same plan as "hub".
        second = "past" if len(problem.capacity) == 2 else "ranked"
        return ["hub", second, "clusters", *["today"] * bool(problem.current.any())]

    def _begin(self, start: str, rounds: int) -> Result:
        """Run the trial rounds from a start, and keep the better of the plans before and after."""
        planner = self.planner(start)
        # If the start is already near the optimum, the rounds may only fit noise.
        plans = [planner.feasible_plan()]
        planner.improve(rounds)
        return Result(
            start, planner, min(*plans, planner.feasible_plan(), key=planner.expected_cost)
        )

    def _finish(self, begun: Result, rounds: int) -> Result:
        """Run the remaining rounds, and keep the best plan that was scored."""
        planner = begun.planner
        # With few SKUs, a single misplaced one matters, so score each of the last rounds.
        checks = min(CHECK_BUDGET // len(planner.masks), MOST_CHECKS, rounds)
        early = min(rounds // 3, rounds - checks)
        planner.improve(early)
        # Few SKUs move by now, so older scenarios still hold, and more of them mean less noise.
        planner.memory = self.parameters.late_memory
        planner.improve(rounds - early - checks)
        plans = [begun.plan, planner.feasible_plan()]
        for _ in range(checks):
            planner.improve(1)
            plans.append(planner.feasible_plan())
        return begun._replace(plan=min(plans, key=planner.expected_cost))

    def _ranked(self, results: list[Result]) -> list[Result]:
        """Sort by expected cost, with a bonus for the search that started from today's plan.

        Any other start means more moves, so it must win by a share `clear_win` of the saving.
        """
        problem, judge = self.problem, results[0].planner

        def adjusted_cost(result: Result) -> float:
            expected = judge.expected_cost(result.plan)
            if result.start != "today":
                return expected
            kept = judge.expected_cost(problem.current | find_homes(problem, problem.current))
            return expected - self.parameters.clear_win * abs(kept - expected)

        return sorted(results, key=adjusted_cost) if len(results) > 1 else results
