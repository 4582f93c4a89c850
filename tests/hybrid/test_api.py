import _thread
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import hybrid
from hybrid.search import interrupts
from hybrid.shop import generate
from tests.support.shops import plan_of, workshop


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "decomposd"}, "did you mean 'decomposed'"),
        ({"objective": "makespan,makespan"}, "listed twice"),
        ({"objective": "cost", "slack": 5}, "needs a second objective"),
        ({"slack": -1}, "must be at least 0"),
        ({"caps": {"price": 3}}, "unknown objective 'price'"),
        ({"caps": {"cost": float("nan")}}, "expected a number"),
        ({"time_limit": -1}, "must be at least 0"),
        ({"threads": 0}, "threads: must be a whole number from 1"),
        ({"seed": -1}, "seed: must be a whole number from 0"),
        ({"trigger": "demand"}, "not an option of the method auto, but of: direct, decomposed"),
        ({"method": "direct", "trigger": "interval"}, "but of: decomposed"),
        ({"method": "direct", "search": "papr"}, "did you mean 'paper'"),
        ({"timelimit": 3}, "did you mean 'time_limit'"),
        ({"freeze_until": 3}, "needs one to start from"),
    ],
)
def test_a_bad_argument_is_an_input_error(arguments, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.solve(workshop(), **arguments)


def test_a_problem_may_set_its_own_order():
    assert list(hybrid.solve(workshop(objective=["cost", "makespan"])).bounds) == ["cost", "makespan"]


def test_with_no_time_there_is_no_claim():
    result = hybrid.solve(workshop(), time_limit=0)
    assert (result.status, result.plan, result.objectives) == ("unknown", None, {})
    assert hybrid.solve(workshop(), time_limit=0, start_from=plan_of()).status == "feasible"


@pytest.mark.parametrize("method", ["auto", "direct", "cp-sat"])
def test_ctrl_c_returns_the_best_plan_so_far(method, capfd):
    shop, pressed = generate("ejs10x10", seed=1), []

    def press(progress):
        if progress.value is not None and not pressed:
            pressed.append(True)
            signal.pthread_kill(main, signal.SIGINT)

    main, handler = _thread.get_ident(), signal.getsignal(signal.SIGINT)
    result = hybrid.solve(shop, objective="cost", method=method, progress=press)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert hybrid.check(shop, result).valid
    assert signal.getsignal(signal.SIGINT) is handler
    assert capfd.readouterr() == ("", "")


def test_progress_only_improves():
    seen = []
    result = hybrid.solve(generate("ejs8x8", seed=1), progress=seen.append)
    for name, value in result.objectives.items():
        mine = [progress for progress in seen if progress.objective == name]
        values, bounds = [p.value for p in mine if p.value is not None], [p.bound for p in mine]
        assert (values, bounds) == (sorted(values, reverse=True), sorted(bounds))
        assert (values[-1], bounds[-1], mine[-1].gap) == (value, value, 0)


def test_solves_in_several_threads_do_not_disturb_each_other():
    shops = [generate("ejs", seed=seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda shop: hybrid.solve(shop, threads=1).plan, shops))
    assert together == [hybrid.solve(shop, threads=1).plan for shop in shops]


def test_every_public_name_loads():
    assert all(getattr(hybrid, name) for name in hybrid.__all__)


def test_the_calling_thread_never_waits_without_a_timeout(monkeypatch):
    """On Windows, Ctrl-C cannot end such a wait."""
    timeouts = []

    class Watched(threading.Event):
        def wait(self, timeout=None):
            timeouts.append(timeout)
            return super().wait(timeout)

    monkeypatch.setattr(interrupts, "threading", SimpleNamespace(Event=Watched, Thread=threading.Thread))
    hybrid.solve(workshop())
    assert timeouts
    assert None not in timeouts
