"""Clark (2005, SP 05-21): five creeks on the Juneau road system."""

from functools import partial

from cohonb.ledger._stages import Stage
from cohonb.reports._juneau2005 import _prose, _tables
from cohonb.reports._juneau2005._creeks import CREEKS

STAGES: list[Stage] = [
    _tables.survey_summaries,
    _tables.survey_correlations,
    *(
        partial(stage, creek)
        for creek in CREEKS.values()
        for stage in (*_tables.CREEK_STAGES, *_prose.CREEK_STAGES)
    ),
    *_prose.STAGES,
]
