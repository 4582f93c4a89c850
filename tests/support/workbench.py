"""What the workbench's tests share: tiny problems whose searches end in proofs, and a client of a test's own server."""

import http.client
import json
import time
from typing import NamedTuple
from urllib.parse import urlsplit

PATIENCE = 120  # seconds; only a test that fails waits this long
HOSTILE = "<img src=x onerror=alert(1)>"


def shop_data():
    """Two days of two shifts. Everything fits into the first Early shift, with Ada and Ben, for 200."""

    def operation(machine, duration, **fields):
        return {"machine": machine, "duration": duration, "needs": {"turning": 1}, **fields}

    return {
        "kind": "shop",
        "start_date": "2027-03-01T00:00",
        "time_unit": 1,
        "calendar": {
            "horizon": 2880,
            "period": 1440,
            "shifts": [
                {"name": "Early", "starts": [360], "length": 480},
                {"name": "Late", "starts": [840], "length": 480},
            ],
        },
        "jobs": [
            {
                "name": "Shaft",
                "due": 600,
                "operations": [operation("Lathe 1", 240, alternatives=[{"machine": "Lathe 2", "duration": 300}])],
            },
            {"name": "Flange", "due": 600, "operations": [operation("Mill", 120), operation("Mill", 120)]},
        ],
        "employees": [
            {"name": "Ada", "costs": {"turning": {"Early": 100, "Late": 130}}},
            {"name": "Ben", "costs": {"turning": {"Early": 100, "Late": 130}}},
        ],
    }


def tour_data():
    """Alma does Dosing and Ben does Rounds, which meets both targets. Chidi cannot dose."""
    return {
        "kind": "tour",
        "tasks": [
            {"name": "Dosing", "start": 480, "end": 540, "skill": "dosing"},
            {"name": "Rounds", "start": 600, "end": 720},
        ],
        "employees": [
            {"name": "Alma", "skills": ["dosing"], "target": 60},
            {"name": "Ben", "skills": ["dosing"], "target": 120},
            {"name": "Chidi"},
        ],
    }


def saved(path, data):
    path.write_text(json.dumps(data))
    return path


def until(condition):
    """Wait for something that must come, and return it."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.04)
    return value


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def data(self):
        return json.loads(self.body)

    @property
    def cause(self):
        assert self.status in (400, 413)
        return "; ".join(cause for _, cause in self.data["faults"])


class Client:
    """Asks the workbench at an address, and no other server."""

    def __init__(self, address):
        parts = urlsplit(address)
        assert parts.hostname == "127.0.0.1"
        self.address = address
        self.host = parts.netloc
        self.port = parts.port
        self.key = parts.query.removeprefix("key=")
        self.cookie = f"hybrid-{self.port}={self.key}"

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def ask(self, path, body=None, *, headers=None):
        """With no `headers`, it sends the cookie."""
        connection = self.connect()
        try:
            sent = {"Cookie": self.cookie} if headers is None else headers
            connection.request("GET" if body is None else "POST", path, body, sent)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def post(self, action, **fields):
        return self.ask(f"/actions/{action}", json.dumps(fields))

    def do(self, action, **fields):
        """Do something that must succeed, and return the work once its searches are over."""
        answer = self.post(action, **fields)
        assert answer.status == 200, answer.body
        return self.settled()

    def state(self):
        return self.ask("/state").data

    def settled(self):
        def work_at_rest():
            work = self.state()["work"]
            return work if work and not work["search"] else None

        return until(work_at_rest)

    def download(self, what):
        return self.ask(f"/downloads/{what}").data
