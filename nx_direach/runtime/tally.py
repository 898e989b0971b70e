"""Build a thing only once doing without it has cost as much as building it."""


class Tally:
    """The work spent so far in doing without one thing, in any unit.

    Building once that covers the price never costs more than twice the best choice. Threads may
    lose a payment, which changes no answer.
    """

    __slots__ = ("paid",)

    def __init__(self) -> None:
        self.paid = 0.0

    def pay(self, work: float) -> None:
        self.paid += work

    def covers(self, price: float) -> bool:
        return self.paid >= price

    def shortfall(self, price: float) -> float:
        return max(price - self.paid, 0)
