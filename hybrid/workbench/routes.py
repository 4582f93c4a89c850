"""The addresses that the page uses. Work that takes time runs on other threads, so that Stop always gets through."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator, Callable, Iterable
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from formulations.core.errors import Fault, InputError
from hybrid.files.text import LARGEST_FILE
from hybrid.workbench import actions, downloads
from hybrid.workbench.assets import Asset, assets
from hybrid.workbench.params import PARAMS
from hybrid.workbench.views import Views
from hybrid.workbench.workbench import Workbench

_MOST_FAULTS = 100


class TooLargeError(InputError):
    """A request whose body is past its limit."""


def application(workbench: Workbench, closing: threading.Event) -> Starlette:
    """All routes, without their guard. The streams of events end when `closing` is set."""
    views = Views(workbench)

    def state(_: Request) -> Response:
        return _json(views.state())

    def part(request: Request) -> Response:
        return _json(views.part(request.path_params["name"]))

    def comparison(request: Request) -> Response:
        return _json(views.comparison(request.query_params.get("left", ""), request.query_params.get("right", "")))

    def download(request: Request) -> Response:
        with workbench.lock:
            name = workbench.session.name
            version = workbench.session.history.current
        start_date = request.query_params.get("start")
        return _attachment(downloads.download(request.path_params["what"], name, version, start_date))

    def template(request: Request) -> Response:
        return _attachment(downloads.template(request.path_params["kind"]))

    async def act(request: Request) -> Response:
        data = _parsed(await _body(request, PARAMS.largest_action))
        seen_step = request.query_params.get("step")
        await run_in_threadpool(actions.perform, workbench, request.path_params["name"], data, seen_step)
        return _json({})

    async def upload(request: Request) -> Response:
        content = await _body(request, LARGEST_FILE)
        await run_in_threadpool(workbench.open_upload, request.query_params.get("name", ""), content)
        return _json({})

    async def events(request: Request) -> Response:
        return StreamingResponse(_events(request, workbench, closing), media_type="text/event-stream")

    routes = [
        Route("/state", state),
        Route("/parts/{name}", part),
        Route("/comparison", comparison),
        Route("/events", events),
        Route("/downloads/{what}", download),
        Route("/templates/{kind}", template),
        Route("/actions/{name}", act, methods=["POST"]),
        Route("/upload", upload, methods=["POST"]),
        *(Route(asset.address, _serving(asset)) for asset in assets()),
    ]
    return Starlette(routes=routes, exception_handlers={InputError: _refusal, ClientDisconnect: _refusal})


async def _events(request: Request, workbench: Workbench, closing: threading.Event) -> AsyncIterator[str]:
    """An event whenever there is something new to show. The tab then asks for the state, as fast as it can draw."""
    with workbench.attendance.tab():
        sent = None
        while not (closing.is_set() or await request.is_disconnected()):
            if sent != workbench.revision:
                sent = workbench.revision
                yield f"retry: 1000\ndata: {sent}\n\n"
            await asyncio.sleep(PARAMS.event_seconds)


async def _body(request: Request, limit: int) -> bytes:
    """A request's body, which is refused as soon as it is known to be too long."""
    size = f"{limit // 2**20} MB" if limit >= 2**20 else f"{limit // 2**10} kB"
    too_large = TooLargeError(f"this is larger than {size}")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


def _parsed(body: bytes) -> object:
    try:
        return json.loads(body or b"{}")
    except (ValueError, RecursionError):
        raise InputError("expected a JSON object") from None


def _serving(asset: Asset) -> Callable[[Request], object]:
    async def serve(_: Request) -> Response:
        return Response(asset.content, media_type=asset.media_type)

    return serve


def _json(data: object, status: int = 200) -> Response:
    """In ASCII, which carries even a name that is not valid Unicode."""
    return Response(json.dumps(data, separators=(",", ":")), status, media_type="application/json")


def _attachment(file: downloads.File) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(file.name, safe='', errors='replace')}"
    return Response(file.content, media_type="application/octet-stream", headers={"Content-Disposition": disposition})


async def _refusal(_: Request, error: Exception) -> Response:
    faults: Iterable[Fault] = error.faults[:_MOST_FAULTS] if isinstance(error, InputError) else ()
    return _json({"faults": list(faults)}, 413 if isinstance(error, TooLargeError) else 400)
