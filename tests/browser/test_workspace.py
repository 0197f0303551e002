"""Tabs agree, typing is never lost, saved work comes back, and nobody else sees any of it."""

import os
import re
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.driving import free_port, go, keep, serving, settle, upload
from tests.ui.findings.making import trial_text


def another_tab(page, address):
    tab = page.context.new_page()
    tab.goto(address)
    return tab


def with_text(page):
    """The box of a new block of text on the Findings page."""
    settle(page)
    page.get_by_role("button", name="Add text").first.click()
    return page.get_by_label("Text", exact=True)


def test_each_tab_reloads_into_its_own_table(visit, url):
    first = visit(url)
    upload(first, "trial.csv", trial_text())
    second = another_tab(first, url)
    upload(second, "other.csv", trial_text().replace("age", "years"))
    for page, name in (*[(second, "years")] * 5, (first, "age")):
        page.reload()
        expect(page.get_by_text(f"between {name} and").first).to_be_visible()


def test_two_tabs_type_in_one_note(visit, url):
    first = visit(f"{url}/findings")
    with_text(first).fill("Start.")
    second = another_tab(first, first.url)
    boxes = [page.get_by_label("Text", exact=True) for page in (first, second)]
    expect(boxes[1]).to_have_value("Start.")
    boxes[1].fill("Start. Second.")
    expect(boxes[0]).to_have_value("Start. Second.")

    # The first tab hears nothing while both type.
    first.route("**/workspace-sync", lambda route: route.abort())
    boxes[0].fill("First. Start. Second.")
    boxes[1].fill("Start. Second. Again.")
    expect(first.get_by_text("Not saved yet")).to_be_visible()
    first.unroute("**/workspace-sync")
    for box in boxes:
        expect(box).to_have_value("First. Start. Second. Again.")
    expect(first.get_by_text("Not saved yet")).to_have_count(0)


def test_typing_goes_on_while_the_page_is_drawn_again(visit, url):
    first = visit(f"{url}/findings")
    box = with_text(first)
    box.click()
    second = another_tab(first, url)
    settle(second)
    text = ""
    for k in range(6):
        second.get_by_role("slider", name="Depth").press("ArrowLeft" if k % 2 else "ArrowRight")
        first.keyboard.type(words := f"Sentence {k} is typed. ", delay=25)
        text += words
    expect(box).to_have_value(text)
    first.reload()
    expect(box).to_have_value(text)


def test_forgotten_work_is_gone_from_every_tab_and_the_disk(visit, tmp_path):
    with serving(data=tmp_path) as (url, _):
        page = visit(f"{url}/findings")
        upload(page, "trial.csv", trial_text())
        other = another_tab(page, url)
        expect(other.get_by_text("between age and").first).to_be_visible()
        (folder,) = (tmp_path / "beast-explorer").iterdir()
        expect(page.get_by_text(str(folder))).to_be_visible()
        page.get_by_role("button", name="Forget my work").first.click()
        page.get_by_role("button", name="Delete my tables").click()
        expect(other.get_by_role("heading", name="galactic latitude")).to_be_visible()
        page.reload()
        settle(page)
        assert "trial" not in page.content() and "could not be restored" not in page.content()
        assert not folder.exists()


def test_the_command_s_link_opens_the_work_once_at_another_port(visit, tmp_path):
    with serving(data=tmp_path) as (url, _):
        page = visit(url)
        upload(page, "trial.csv", trial_text())
        keep(page)
        go(page, "Findings")
    with serving(data=tmp_path, stdout=subprocess.PIPE, text=True) as (url, process):
        link = re.search(r"http\S+", process.stdout.readline() + process.stdout.readline())[0]
        for address, count in ((url, "No findings"), (link, "1 finding on"), (link, "No findings")):
            page = visit(address)
            go(page, "Findings")
            expect(page.get_by_role("heading", name=count)).to_be_visible()
            assert "ticket" not in page.url


def test_a_server_that_others_can_reach_writes_nothing(visit, tmp_path):
    hosts = {"STREAMLIT_SERVER_ALLOWED_HOSTS": "127.0.0.1 class.example"}
    with serving(data=tmp_path, env=os.environ | hosts) as (url, _):
        page = visit(f"{url}/findings")
        upload(page, "trial.csv", trial_text())
        expect(page.get_by_text("held in the server's memory")).to_be_visible()
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="It limits the size of the server's files.")
def test_a_save_that_fails_is_reported_and_can_be_tried_again(visit):
    import resource

    with serving() as (url, process):
        page = visit(url)
        settle(page)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1_000, resource.RLIM_INFINITY))
        upload(page, "trial.csv", trial_text())
        expect(page.get_by_text("Your latest work is not saved: File too large")).to_be_visible()
        expect(page.get_by_text("between age and").first).to_be_visible()
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        page.get_by_role("button", name="Try again").click()
        expect(page.get_by_text("is not saved")).to_have_count(0)


def test_the_key_reaches_no_other_server_and_no_address(visit, url):
    heard = []

    class Neighbour(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append(f"{self.path} {self.headers}")
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    page = visit(url)
    page.on("request", lambda request: heard.append(request.url))
    upload(page, "trial.csv", trial_text())
    key = page.evaluate("JSON.parse(localStorage['beast-explorer / key'])")
    with ThreadingHTTPServer(("127.0.0.1", 0), Neighbour) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{server.server_port}/")
        heard.append(
            page.evaluate("JSON.stringify([localStorage, sessionStorage, document.cookie])")
        )
        server.shutdown()
    assert len(key) == 64 and len(heard) > 2
    assert key not in "".join(heard)


def test_an_app_under_a_path_has_a_key_of_its_own(visit):
    port, path = free_port(), {"STREAMLIT_SERVER_BASE_URL_PATH": "course"}
    with serving(port=port, env=os.environ | path, path="/course") as (url, _):
        page = visit(url)
        go(page, "Findings")
        with_text(page).fill("Under a path")
        go(page, "Explore")
        page.reload()
        go(page, "Findings")
        expect(page.get_by_label("Text", exact=True)).to_have_value("Under a path")
        names = page.evaluate("Object.keys(localStorage)")
        assert [name for name in names if name.endswith(" key")] == ["beast-explorer /course/ key"]
