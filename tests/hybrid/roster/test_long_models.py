"""The direct model of a long cycle is not built to its end once the search is stopped."""

import threading

from ortools.sat.python import cp_model

import hybrid
from hybrid.roster import Roster
from tests.support.tiny_rotas import shift


def test_a_stop_ends_the_building_of_the_direct_model(monkeypatch):
    stop, names = threading.Event(), []
    new_bool_var = cp_model.CpModel.new_bool_var

    def stopping(model, name):
        stop.set()
        names.append(name)
        return new_bool_var(model, name)

    monkeypatch.setattr(cp_model.CpModel, "new_bool_var", stopping)
    shifts = [shift("D", 360, 480, [2] * 7)]
    roster = Roster.parse({"employees": 4, "step": 1000, "shifts": shifts, "work_run": [2, 7], "off_run": [2, 4]})
    assert hybrid.solve(roster, method="cp-sat", stop=stop).status == "unknown"
    assert 0 < len(names) < 7 * roster.weeks
