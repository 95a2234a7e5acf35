"""The residual bootstrap of a Ricker fit (Clark, Clark and Shaul 1994, RIR 1J94-26)."""

from dataclasses import dataclass

import numpy as np

from cohonb.methods._types import Floats
from cohonb.methods.ar1 import mean_ln_alpha
from cohonb.methods.ricker import RickerFit, _regress, optimal_harvest_rate

__all__ = ["Replicates", "bootstrap_ricker"]


@dataclass(frozen=True, eq=False)
class Replicates:
    """The parameters of each refit, one value a replicate."""

    ln_alpha: Floats
    beta: Floats

    @property
    def failed(self) -> np.ndarray:
        """Which replicates have no optimum, because ln α or β is not above 0."""
        return (self.ln_alpha <= 0) | (self.beta <= 0)

    @property
    def s_msy(self) -> Floats:
        """Each replicate's optimum in fish. A failed one counts as 0, as in the 1994 report."""
        rates = optimal_harvest_rate(self.ln_alpha)
        return np.divide(rates, self.beta, out=np.zeros_like(rates), where=~self.failed)


@dataclass(frozen=True, eq=False)
class _Refits(Replicates):
    """Replicates that keep their data, so that σ costs nothing unless it is asked for."""

    _spawners: Floats
    _log_ratios: Floats

    @property
    def sigma(self) -> Floats:
        """Each refit's residual standard deviation, on n − 2 degrees of freedom."""
        return np.std(self._log_ratios + self.beta[:, None] * self._spawners, axis=1, ddof=2)

    @property
    def s_msy_corrected(self) -> Floats:
        """Each replicate's optimum on the curve of the mean return. A failed one counts as 0."""
        mean_curves = Replicates(mean_ln_alpha(self.ln_alpha, self.sigma), self.beta)
        return np.where(self.failed, 0, mean_curves.s_msy)


def bootstrap_ricker(
    fit: RickerFit, generator: np.random.Generator, replicates: int = 4001
) -> _Refits:
    """Keep the escapements, redraw the residuals with replacement, and refit.

    Besides what ``Replicates`` has, the result gives ``sigma`` and ``s_msy_corrected``.

    >>> from cohonb.methods.ricker import fit_ricker
    >>> fit = fit_ricker([400, 800, 1200, 2000], [1500, 1500, 1900, 1100])
    >>> bootstrap_ricker(fit, np.random.default_rng(1)).s_msy.shape
    (4001,)
    """
    if replicates < 1:
        raise ValueError(f"replicates must be at least 1, but is {replicates}.")
    redrawn = generator.choice(fit.residuals, size=(replicates, fit.n))
    log_ratios = fit.ln_alpha - fit.beta * fit.spawners + redrawn
    return _Refits(*_regress(fit.spawners, log_ratios), fit.spawners, log_ratios)
