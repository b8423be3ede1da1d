"""`python -m antdiv_verification.tuning [PICTURE]`: the search that sets `classic-fast`."""

import sys

from .loop.tuning import main

if __name__ == "__main__":
    main(*sys.argv[1:2])
