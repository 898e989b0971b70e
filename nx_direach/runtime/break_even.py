"""The rule behind every switch: do it the plain way until that has cost as much as the faster way.

All costs in the package are in nanoseconds on a typical machine. Only their ratios matter.
"""

MICROSECOND, MILLISECOND = 1e3, 1e6


class BreakEven:
    """What the plain way has cost so far, to compare with the price of setting up a faster one.

    To switch when the two are equal never costs more than twice the best choice. Threads may lose
    an addition, which changes no answer.
    """

    __slots__ = ("spent",)

    def __init__(self) -> None:
        self.spent = 0.0

    def add(self, cost: float) -> None:
        self.spent += cost

    def has_reached(self, price: float) -> bool:
        return self.spent >= price

    def remaining(self, price: float) -> float:
        return max(price - self.spent, 0)
