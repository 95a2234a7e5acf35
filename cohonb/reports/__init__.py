"""The reports: their printed tables, and the ledger of every number that they derive."""

from cohonb.reports._frames import read_ledger, read_table

__all__ = ["read_ledger", "read_table"]
