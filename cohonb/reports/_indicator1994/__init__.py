"""Clark, Clark and Shaul (1994, RIR 1J94-26): four Southeast Alaska indicator stocks."""

from functools import partial

from cohonb.ledger._stages import Stage
from cohonb.reports._indicator1994 import _fits, _prose, _returns, _smolt_ages
from cohonb.reports._indicator1994._stocks import MODELS, STOCKS

STAGES: list[Stage] = [
    *(partial(stage, stock) for stock in STOCKS.values() for stage in _returns.STAGES),
    *(partial(stage, stock) for stock in STOCKS.values() for stage in _prose.STOCK_STAGES),
    *(
        partial(stage, stock, model)
        for stock in STOCKS.values()
        for model in MODELS
        for stage in (_fits.regression, _fits.production_maximum, _fits.bootstrap)
    ),
    _returns.corrected_catch,
    _returns.berners_projections,
    _fits.years_against_goals,
    _smolt_ages.comparison,
    *_prose.STAGES,
]
