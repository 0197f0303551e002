"""An installed copy serves the whole app, from any folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driving import metric, serving, settle

ROOT = Path(__file__).parents[2]
NOT_SOURCE = shutil.ignore_patterns(".git", ".venv", "__pycache__", ".*_cache", "build", "dist")


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, capture_output=True, **options)


def as_wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", source)
    return next((source / "dist").glob("*.whl"))


def as_git_url(source):
    identity = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
        run("git", *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize(
    ("packaged", "paths"),
    [(as_wheel, ["learn", "data", "screen", "power"]), (as_git_url, ["screen"])],
)
def test_an_install_serves_deep_links_on_a_cold_server(packaged, paths, visit, tmp_path):
    source, site = shutil.copytree(ROOT, tmp_path / "source", ignore=NOT_SOURCE), tmp_path / "site"
    # The dependencies come from this environment, so that nothing is downloaded.
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--target", site]
    run(sys.executable, "-m", "pip", "install", *options, packaged(source))
    shutil.rmtree(source)
    where = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    code = "import sys; from beast_ui.paths import ROOT; assert ROOT.is_relative_to(sys.argv[1])"
    run(sys.executable, "-c", code, site, **where)

    with serving(command=site / "bin" / "beast-explorer", **where) as (url, _):
        for path in paths:
            page = visit(f"{url}/{path}")
            expect(page).to_have_title(f"{path.title()} · BEAST Explorer")
            expect(page.get_by_test_id("stMain").get_by_role("heading").first).to_be_visible()
            expect(page.get_by_test_id("stException")).to_have_count(0)
            page.close()
        page = visit(url)
        expect(metric(page, "S")).to_have_text("68")
        settle(page)
