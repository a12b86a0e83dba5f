"""Which objective value to try next."""

NARROW = 8


class Bisection:
    """It steps round the values at which a trial ran out of its `seconds`.

    Trials are hardest next to the optimum, so those above the undecided ones still yield plans,
    and those below still yield bounds. When neither kind is left, all get twice the time.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._undecided: list[int] = []
        self._refuted_in_a_row = 0
        self._upward = False

    def choose(self, low: int, high: int, has_plan: bool) -> int:
        stuck = [value for value in self._undecided if low <= value <= high]
        if stuck and min(stuck) == low and max(stuck) == high:
            self.seconds *= 2
            self._undecided, stuck = [], []
        if not has_plan and high not in stuck:  # leave room, so that a plan comes quickly
            least = max([low, *(value + 1 for value in stuck)])
            return min(high, least + (least << self._refuted_in_a_row) // 4)
        if not stuck:
            # In a wide range, two refutations suggest that the plan in hand is already the best.
            if high - low > NARROW and self._refuted_in_a_row >= 2:
                return high
            return (low + high) // 2
        self._upward = not self._upward
        if max(stuck) < high and (self._upward or min(stuck) == low):
            return (max(stuck) + high + 2) // 2
        return (low + min(stuck) - 1) // 2

    def record(self, value: int, low: int, high: int) -> None:
        """Note what the trial of `value` left open."""
        self._refuted_in_a_row = self._refuted_in_a_row + 1 if value < low else 0
        if low <= value <= high:
            self._undecided.append(value)
