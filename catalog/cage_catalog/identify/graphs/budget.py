"""A bound on work that does not depend on the machine."""

from dataclasses import dataclass


class OverBudget(Exception):
    """The search has used up its budget."""


@dataclass
class Budget:
    """The steps that are left. A step is about one visit to a port, and a second is millions."""

    steps: int

    def spend(self, steps: int) -> None:
        """Take steps from the budget, and raise `OverBudget` if too few are left."""
        self.steps -= steps
        if self.steps < 0:
            raise OverBudget
