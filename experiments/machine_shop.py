"""Shops with calendars, alternatives, due dates, set-ups and pools. A star marks a value that is not proven."""

import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from experiments.bench import Bench, Timed, geometric_mean, main, saved, seconds_to_a_plan, table, timed
from hybrid.shop import generate

_FRESH_SEED = 101


def _peer(bench: Bench, path: Path) -> Timed:
    """The folder's CP-SAT model of every field, or else our own."""
    if (script := bench.folder / "full_cpsat.py").exists():
        return timed("-B", script, path, bench.seconds)
    return bench.ours("solve", path, "--method", "cp-sat", "--time-limit", bench.seconds)


def _solved(bench: Bench, path: Path, *flags: object) -> Timed:
    return bench.ours("solve", path, "--time-limit", bench.seconds, *flags)


def _figures(run: Timed, *names: str) -> str:
    """Some of the objectives, each with its bound where that is lower."""
    values, bounds = run.answer["objectives"], run.answer["bounds"]
    shown = (f"{values[name]:g}" + f" ({bounds.get(name, 0):g})" * (bounds.get(name) != values[name]) for name in names)
    return " / ".join(shown) if values else run.answer["status"]


def _duel(bench: Bench, files: Sequence[Path], *names: str, peer_of: Callable[[Bench, Path], Timed] = _peer) -> None:
    """A run that proves nothing counts as the whole time limit, whoever made it."""
    ratios = []

    def rows() -> Iterator[Sequence[object]]:
        for path in files:
            peer, ours = peer_of(bench, path), _solved(bench, path)
            if peer.proven and ours.proven and _figures(peer, *names) != _figures(ours, *names):
                raise SystemExit(f"{path}: the two optima differ")
            peer_seconds, our_seconds = (run.seconds if run.proven else bench.seconds for run in (peer, ours))
            ratios.append(peer_seconds / our_seconds)
            yield path.stem, _figures(peer, *names), _figures(ours, *names), peer_seconds, our_seconds, ratios[-1]

    table(["shop", "peer (bound)", "ours (bound)", "peer s", "our s", "ratio"], rows())
    print(f"The peer's time over ours, as a geometric mean: {geometric_mean(ratios)}\n")


def tiny(bench: Bench) -> None:
    """600 tiny shops with known optima, by both methods that take every field"""
    from hybrid import solve
    from hybrid.shop import Shop

    def is_right(line: str, method: str) -> bool:
        case = json.loads(line)
        result = solve(Shop.parse(case["problem"]), method=method, threads=1)
        if case["optimum"] is None:
            return result.status == "infeasible"
        return result.status == "optimal" and case["optimum"].items() <= result.objectives.items()

    def rows() -> Iterator[Sequence[object]]:
        for path in bench.files("machine-shop", "tiny*.jsonl"):
            lines = path.read_text().splitlines()
            yield (
                path.stem,
                len(lines),
                *(sum(is_right(line, method) for line in lines) for method in ("auto", "cp-sat")),
            )

    table(["file", "shops", "right by `auto`", "right by `cp-sat`"], rows())


def proofs(bench: Bench) -> None:
    """tardiness then cost on a few days or a week of orders, against the peer"""
    _duel(bench, bench.files("machine-shop", "days*", "week*"), "tardiness", "cost")


def fresh(bench: Bench) -> None:
    """the same on generated shops of 6 to 12 orders"""
    shops = {f"fresh-{jobs}-orders": generate("machine-shop", jobs=jobs, seed=_FRESH_SEED) for jobs in (6, 8, 10, 12)}
    _duel(bench, [saved(shop, name) for name, shop in shops.items()], "tardiness", "cost")


def _against_the_rule(bench: Bench, files: Sequence[Path], *, caps_tardiness: bool) -> None:
    known = bench.known("machine_shop_rule")

    def rows() -> Iterator[Sequence[object]]:
        for path in files:
            rule, unavoidable = known[path.stem]["climbing"], known[path.stem]["unavoidable"]
            flags = ["--objective", "cost", "--cap", f"tardiness={rule['tardiness']}"] if caps_tardiness else []
            run = _solved(bench, path, *flags)
            values, avoidable = run.answer["objectives"], rule["tardiness"] - unavoidable
            share = f"{(values['tardiness'] - unavoidable) / avoidable:.1%}" if avoidable else "-"
            saving, gap = 1 - values["cost"] / rule["cost"], values["cost"] / max(1, run.answer["bounds"]["cost"]) - 1
            ours = (
                f"{values['tardiness']} / {_figures(run, 'cost')}"
                if caps_tardiness
                else _figures(run, "tardiness", "cost")
            )
            figures = share, f"{saving:.1%}", f"{gap:.1%}", seconds_to_a_plan(path), round(run.megabytes)
            yield path.stem, f"{rule['tardiness']} / {rule['cost']}", ours, *figures

    header = [
        "shop",
        "the rule",
        "ours (bound)",
        "avoidable tardiness",
        "saving",
        "above our bound",
        "first plan s",
        "MB",
    ]
    table(header, rows())


def real(bench: Bench) -> None:
    """tardiness / cost on a real shop's order book, against forward scheduling by due date"""
    _against_the_rule(bench, bench.files("machine-shop", "real*"), caps_tardiness=False)


def tardiness(bench: Bench) -> None:
    """the same on a fortnight, a month and a quarter"""
    _against_the_rule(bench, bench.files("machine-shop", "fortnight*", "month*", "quarter*"), caps_tardiness=False)


def cost(bench: Bench) -> None:
    """the cost on those, with no more tardiness than the rule's"""
    _against_the_rule(bench, bench.files("machine-shop", "fortnight*", "month*", "quarter*"), caps_tardiness=True)


def assemblies(bench: Bench) -> None:
    """the makespan of Birgin's precedence graphs, against the peer"""
    _duel(bench, bench.files("assemblies", "*.json"), "makespan")


def _against_the_best_known(bench: Bench, files: Sequence[Path], key: str) -> None:
    known, excesses, gaps = bench.known(key), [], []

    def rows() -> Iterator[Sequence[object]]:
        for path in files:
            best = known[path.stem][-1] if isinstance(known[path.stem], list) else known[path.stem]
            run = _solved(bench, path, "--objective", "makespan")
            makespan = run.answer["objectives"]["makespan"]
            excesses.append(makespan / best - 1)
            gaps.append(1 - run.answer["bounds"]["makespan"] / makespan)
            yield path.stem, best, _figures(run, "makespan"), f"{excesses[-1]:.1%}", run.seconds

    table(["shop", "best known", "ours (bound)", "above the best known", "s"], rows())
    if files:
        means = f"{sum(excesses) / len(files):.2%} above the best known, with a gap of {sum(gaps) / len(files):.1%}"
        print(f"On average {means}; {gaps.count(0)} of {len(files)} proven\n")


def operators(bench: Bench) -> None:
    """job shops with a pool of 5 or 7 operators"""
    _against_the_best_known(bench, bench.files("operators", "*.json"), "operators_makespan")


def brandimarte(bench: Bench) -> None:
    """Brandimarte's flexible job shops"""
    _against_the_best_known(bench, bench.files("flexible", "mk*"), "flexible_makespan")


def flexible(bench: Bench) -> None:
    """those of Chambers and Barnes, and of Dauzere-Peres and Paulli"""
    _against_the_best_known(bench, bench.files("flexible", "mt*", "set*", "dpp*"), "flexible_makespan")


def hard_job_shops(bench: Bench) -> None:
    """open or hard classical job shops"""
    _against_the_best_known(
        bench, bench.files("jobshop-hard", "ta??.*", "yn*", "swv*", "dmu*"), "hard_jobshop_makespan"
    )


def pyjobshop(bench: Bench) -> None:
    """every other one of la16 to la20 and of Brandimarte's first ten, and ft10, against PyJobShop"""
    files = (
        bench.files("jobshop", "ft10.txt", "la16.txt", "la18.txt", "la20.txt") + bench.files("flexible", "mk*")[1:10:2]
    )
    _duel(
        bench, files, "makespan", peer_of=lambda _, path: timed("-m", "experiments.pyjobshop_peer", path, bench.seconds)
    )


def huge_job_shops(bench: Bench) -> None:
    """10,000 operations"""
    _against_the_best_known(bench, bench.files("jobshop-hard", "tai_*", "dct*"), "hard_jobshop_makespan")


if __name__ == "__main__":
    PARTS = [tiny, proofs, fresh, real, tardiness, cost, operators, assemblies, brandimarte, flexible]
    main(__doc__, [*PARTS, hard_job_shops, huge_job_shops, pyjobshop])
