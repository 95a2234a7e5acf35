"""Shaul and Tydingco (2006, SP 06-11): the Ketchikan and Sitka survey indexes."""

from functools import partial

from cohonb.ledger._stages import Stage
from cohonb.reports._ketchikan_sitka2006 import _prose, _smolts, _surveys, _systems
from cohonb.reports._ketchikan_sitka2006._areas import AREAS

STAGES: list[Stage] = [
    *(
        partial(stage, area)
        for area in AREAS.values()
        for stage in (*_surveys.AREA_STAGES, *_smolts.AREA_STAGES, _prose.goal)
    ),
    _surveys.damaged_counts,
    *_systems.STAGES,
    *_prose.STAGES,
]
