"""How many random cases the tests try."""

import os

# A percentage of each test's full number of cases. Above 100, it makes a longer check.
PERCENT = int(os.environ.get("LINEBALANCE_CROSS_CHECKS", 30))
FEWEST = 6


def scaled(full):
    """The number of cases to try now, for a test whose full number is `full`."""
    return max(min(full, FEWEST), full * PERCENT // 100)
