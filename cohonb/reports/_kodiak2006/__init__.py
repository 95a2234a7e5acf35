"""Clark, Hasbrouck, Tracy and Schwarz (2006, SP 06-13): coho of the Kodiak road zone."""

from functools import partial

from cohonb.ledger._stages import Stage
from cohonb.reports._kodiak2006 import _buskin, _prose, _surveys
from cohonb.reports._kodiak2006._rivers import CASES, RIVERS

STAGES: list[Stage] = [
    *(partial(stage, river) for river in RIVERS.values() for stage in _surveys.RIVER_STAGES),
    *(partial(stage, river) for river in RIVERS.values() for stage in _prose.RIVER_STAGES),
    *(partial(stage, case) for case in CASES.values() for stage in _surveys.CASE_STAGES),
    *_surveys.STAGES,
    *_buskin.STAGES,
    *_prose.STAGES,
]
