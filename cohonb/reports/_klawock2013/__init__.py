"""Der Hovanisian (2013, FMS 13-09): the Klawock River, whose run is mixed with hatchery fish."""

from cohonb.ledger._stages import Stage
from cohonb.reports._klawock2013 import _prose, _tables

STAGES: list[Stage] = [*_tables.STAGES, *_prose.STAGES]
