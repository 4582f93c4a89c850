"""Tables 8 and 9 of Artigues et al. Their instances are lost, so each is replaced by a new one of its series."""

from collections.abc import Iterator, Sequence

import hybrid
from experiments.bench import Bench, main, table
from hybrid.shop import generate

_SECONDS = 30

# By series, for each of the paper's instances: the loss of Table 8 and the gain of Table 9, in percent.
_PUBLISHED: dict[str, list[tuple[float, float]]] = {
    "ejs": [(0, 0), (0, 0), (21, 0)],
    "ejs8x8": [(16.6, 12.8), (14.6, 9.4), (18, 13.3)],
    "ejs10x10": [(4.8, -46), (0, 0)],
    "ejs6x4x2x2": [(0, 29.5), (36.5, 21.6), (14.8, 20.2)],
}


def _cost(result: hybrid.Result[hybrid.shop.ShopPlan]) -> str:
    return f"{result.objectives['cost']}{'' if result.status == 'optimal' else '*'}" if result.plan else result.status


def _rows() -> Iterator[Sequence[object]]:
    for series, instances in _PUBLISHED.items():
        for seed, (their_loss, their_gain) in enumerate(instances, 1):
            shop = generate(series, seed=seed)
            both, eased = hybrid.compare(shop, time_limit=_SECONDS), hybrid.solve(shop, slack=5, time_limit=_SECONDS)
            makespan, cost = both.integrated.objectives.values()
            loss = "" if both.saving is None else f"{both.saving / cost:.1%}"
            table_8 = _cost(both.sequential), loss, f"{their_loss}%"
            gain = f"{1 - eased.objectives['cost'] / cost:.1%}"
            table_9 = f"{eased.objectives['makespan']} / {_cost(eased)}", gain, f"{their_gain}%"
            yield f"{series}, seed {seed}", f"{makespan} / {_cost(both.integrated)}", *table_8, *table_9


def tables(_: Bench) -> None:
    """what planning in sequence loses, and what 5% more time gains; a star marks a cost that is not proven"""
    table(["shop", "integrated", "sequential", "loss", "published", "5% slack", "gain", "published"], _rows())


if __name__ == "__main__":
    main(__doc__, [tables])
