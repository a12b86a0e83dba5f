"""`python -m linebalance.cli`."""

import sys

from linebalance.cli.app import main

if __name__ == "__main__":
    sys.exit(main())
