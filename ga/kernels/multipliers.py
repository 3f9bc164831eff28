"""Adapts the penalty on each limit of each cell, so that the search keeps crossing the limit and coming back.

Good designs have most cells full. Were the limits walls, hardly a part could move without another giving way.
"""

from cellwright.ga.kernels.steps import size_energy
from cellwright.ga.kernels.types import (
    FEWEST_PARTS,
    FLOOR_EXCESS,
    LEAST_LOAD,
    LOAD_EXCESS,
    MOST_LOAD,
    MOST_MACHINES,
    MOST_PARTS,
    SIZE_EXCESS,
    Shop,
    State,
)
from cellwright.model.jit import inner

# How fast a multiplier falls while its limit holds, against how fast it rises while it is broken.
_RELAXATION = 0.6


@inner
def _adapt(
    state: State, limit: int, cell: int, excess: int, most: float, growth: float, step: float, fall: float
) -> None:
    multiplier = state.multipliers[limit, cell]
    multiplier += (multiplier * growth + step) * (1.0 if excess > 0 else -fall)
    state.multipliers[limit, cell] = 0.0 if multiplier < 0 else most if multiplier > most else multiplier


@inner
def adapt_multipliers(shop: Shop, state: State, growth: float, step: float, may_relax: bool) -> None:
    """Change each multiplier by a share of itself, `growth`, and by `step` for each part or machine."""
    fall, penalties = _RELAXATION * may_relax, state.penalties
    for cell in range(len(state.size)):
        size, most = state.size[cell], penalties[SIZE_EXCESS]
        _adapt(state, MOST_PARTS, cell, size - shop.max_parts[cell], most, growth, step, fall)
        _adapt(state, FEWEST_PARTS, cell, shop.min_parts[cell] - size, most, growth, step, fall)
        state.size_energy[cell] = size_energy(shop, state, cell, size)
        if shop.has_rules:
            crowded, load = state.floor[cell] - shop.max_machines[cell], state.cell_load[cell]
            _adapt(state, MOST_MACHINES, cell, crowded, penalties[FLOOR_EXCESS], growth, step, fall)
            most, load_step = penalties[LOAD_EXCESS], step * penalties[LOAD_EXCESS] / penalties[FLOOR_EXCESS]
            _adapt(state, MOST_LOAD, cell, load - shop.max_load[cell], most, growth, load_step, fall)
            _adapt(state, LEAST_LOAD, cell, shop.min_load[cell] - load, most, growth, load_step, fall)
