"""`python -m antdiv_verification.spice`: the circuits' figures, from ngspice."""

from .crosschecks.spice.figures import main

if __name__ == "__main__":
    main()
