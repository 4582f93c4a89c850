"""Who is let in, and how much they may send. Every request goes to the server that the test has started."""

import socket
import threading
from itertools import product

import psutil

from hybrid.files.text import LARGEST_FILE
from hybrid.workbench.params import PARAMS
from hybrid.workbench.routes import application


def every_route(client):
    for route in application(client.workbench, threading.Event()).routes:
        path = route.path.format(name="undo", what="problem", kind="shop")
        yield path, b"{}" if "POST" in route.methods else None
    yield "/no-such-route", None


def test_every_route_refuses_a_stranger(shop):
    step = shop.do("edit", edit="order", job="Shaft", due=700)["step"]
    own = {"Cookie": shop.cookie}
    strangers = [
        ("", {}),
        ("?key=", {}),
        ("?key=wrong", {}),
        ("?key=%ff%c3%a9", {}),
        (f"?key={shop.key[:-1]}", {}),
        ("", {"Cookie": shop.cookie + "x"}),
        ("", {"Cookie": f"hybrid-1={shop.key}"}),
        (f"?key={shop.key}", own | {"Host": f"elsewhere.invalid:{shop.port}"}),
        (f"?key={shop.key}", own | {"Host": "127.0.0.1"}),
        (f"?key={shop.key}", own | {"Origin": "http://elsewhere.invalid"}),
        (f"?key={shop.key}", own | {"Origin": f"http://{shop.host}0"}),
        (f"?key={shop.key}", own | {"Origin": "null"}),
        ("", own | {"Sec-Fetch-Site": "same-site"}),
        ("", own | {"Sec-Fetch-Site": "cross-site"}),
    ]
    routes = list(every_route(shop))
    assert len(routes) > 20
    for path, body in routes:
        for query, headers in strangers[:1] if path.endswith(".js") and "main" not in path else strangers:
            answer = shop.ask(path + query, body, headers=headers)
            assert (answer.status, answer.headers["Set-Cookie"]) == (403, None), (path, query, headers)
            assert shop.key.encode() not in answer.body
    assert shop.settled()["step"] == step


def test_the_key_gives_a_cookie_that_scripts_and_other_sites_cannot_use(serve):
    client = serve(None)
    answer = client.ask(f"/?key={client.key}", headers={})
    cookie, *attributes = answer.headers["Set-Cookie"].split("; ")
    assert answer.status == 200 and {"HttpOnly", "SameSite=Strict"} <= set(attributes)
    own_page = {"Cookie": cookie, "Origin": f"http://{client.host}", "Sec-Fetch-Site": "same-origin"}
    assert client.ask("/state", headers=own_page).status == 200
    assert len(client.key) >= 43 and serve(None).key != client.key


def test_every_answer_has_a_strict_policy(serve):
    client = serve(None)
    for answer in (client.ask("/"), client.ask("/nothing"), client.ask("/", headers={}), client.post("undo")):
        policy = answer.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy and "*" not in policy and "http" not in policy
        assert answer.headers["X-Content-Type-Options"] == "nosniff"


def test_it_listens_on_loopback_only(serve):
    client = serve(None)
    listening = [each for each in psutil.Process().net_connections() if each.status == psutil.CONN_LISTEN]
    own = [(each.family, each.laddr.ip) for each in listening if each.laddr.port == client.port]
    assert own == [(socket.AF_INET, "127.0.0.1")]


def test_no_file_is_served_by_its_path(shop, shop_file, tmp_path):
    secret = tmp_path / "secret.js"
    secret.write_text("not for the page")
    climb = "../" * 12 + str(secret).lstrip("/")
    folders = ("/", "/workbench/scripts/", "/downloads/", "/templates/", "/parts/")
    names = (climb, climb.replace("/", "%2f"), str(secret), shop_file.name, "routes.py", "../routes.py", "types.ts")
    for path in (folder + name for folder in folders for name in names):
        answer = shop.ask(path)
        assert answer.status in (400, 404) and b"not for the page" not in answer.body, path
    for action in ("continue", "forget", "example"):
        assert "unknown" in shop.post(action, name=str(secret)[-100:]).cause
    assert secret.exists()


def test_an_upload_is_never_written_under_its_name(serve, shop_file, tmp_path):
    client = serve(None)
    assert client.ask(f"/upload?name={tmp_path}/state/../made.json", shop_file.read_bytes()).status == 200
    assert client.state()["name"] == "made.json"
    assert not list(tmp_path.rglob("made*"))


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(serve):
    client = serve(None)
    answer = client.ask("/upload?name=a", b"", headers={"Cookie": client.cookie, "Content-Length": LARGEST_FILE + 1})
    assert (answer.status, answer.cause) == (413, "this is larger than 100 MB")


def test_a_body_that_states_no_length_is_held_to_its_limit(serve):
    answer = serve(None).ask("/actions/keep", iter([b" " * PARAMS.largest_action, b"{}"]))
    assert (answer.status, answer.cause) == (413, "this is larger than 64 kB")


def test_an_upload_is_held_to_the_limits_of_a_file(shop):
    assert "at most 50000" in shop.ask("/upload?name=a", '{"kind": "shop", "jobs": [' + "0," * 50_000 + "0]}").cause
    assert shop.state()["name"] == "shop.json"


def test_a_bad_request_gets_its_cause(shop):
    bodies = [b"\xff", b"[", b"[]", b"[" * 60_000, b'{"index": -1}', b'{"edit": []}', b'{"values": [NaN]}']
    bodies += [b'{"until": "soon"}', b'{"until": 1e99}', b'{"name": " "}', b'{"edit": "repair"}']
    for action, body in product(["edit", "remove", "take", "freeze", "keep", "nothing"], bodies):
        assert shop.ask(f"/actions/{action}", body).cause, (action, body)
    assert shop.settled()["undo"] is None
