"""One tab of the browser, which the tests of pages share."""

import pytest

import hybrid


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page(has_touch=True)


@pytest.fixture
def show(tab, tmp_path):
    """Opens an answer's page. An error, a dialog or a request for anything else fails the test."""
    trouble = []
    listeners = {
        "console": lambda message: trouble.append(message.text) if message.type == "error" else None,
        "pageerror": lambda error: trouble.append(error.message),
        "dialog": lambda dialog: (trouble.append(dialog.message), dialog.dismiss()),
        "request": lambda request: None if request.url.endswith("/page.html") else trouble.append(request.url),
    }

    def opened(problem, answer, width=1280):
        hybrid.write(answer, tmp_path / "page.html", problem=problem)
        tab.set_viewport_size({"width": width, "height": 900})
        tab.emulate_media(media="screen")
        tab.goto((tmp_path / "page.html").as_uri())
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield opened
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not trouble
