"""Printed beside recomputed, and the verdict on each cell. docs/ledger.md gives the method.

Nothing here is public: use ``cohonb.read_ledger`` or ``cohonb verify``.
"""

__all__: list[str] = []
