"""``python -m cohonb`` is the same as ``cohonb``."""

from cohonb.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
