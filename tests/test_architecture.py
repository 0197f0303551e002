"""Imports run one way, and the app uses the library as anyone does."""

import ast
import importlib
import subprocess
import sys
from collections import Counter
from pathlib import Path
from types import ModuleType

import pytest

ROOT = Path(__file__).parents[1]
# Each part may import its own modules and those on earlier lines.
ORDER = [
    "_types _version limits",
    "_errors formatting _batches _printing _spreadsheet",
    "_reading",
    "_sample",
    "_expansion",
    "_adjustment",
    "_design",
    "_symmetry _diagnosis",
    "_inference steps",
    "_curve",
    "_explanation _other_tests",
    "_screening _simulation",
    "_drivers",
    "theory simulation",
    "__init__ figures",
    "report",
    "beast_ui",
    "pages app",
]
RANK = {part: k for k, line in enumerate(ORDER) for part in line.split()}
SOURCES = [p for top in ("beast_core", "beast_ui", "pages") for p in (ROOT / top).rglob("*.py")]


def part_of(module):
    top, *rest = module.split(".")
    if top != "beast_core":
        return top
    return rest[0] if rest and rest[0] in RANK else "__init__"


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "Use absolute imports."
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_follow_the_data():
    wrong = []
    for path in [*SOURCES, ROOT / "app.py"]:
        top, *rest = path.relative_to(ROOT).with_suffix("").parts
        home = rest[0] if top == "beast_core" else top
        for module in imports(path):
            other = part_of(module)
            rank = {"streamlit": RANK["beast_ui"] - 0.5, "plotly": RANK["figures"] - 0.5} | RANK
            if other != home and rank.get(other, -1) >= RANK[home]:
                wrong.append(f"{path.relative_to(ROOT)} imports {module}")
    assert wrong == []


def test_the_library_loads_neither_plotly_nor_streamlit():
    modules = "beast_core, beast_core.simulation, beast_core.theory"
    code = f"import sys, {modules}; sys.exit(len({{'plotly', 'streamlit'}} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def loaded_by(code):
    script = f"{code}; import sys; print(*sys.modules)"
    return subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()


def test_the_start_waits_for_nothing_that_it_does_not_need():
    assert "beast_core" not in loaded_by("import app, beast_ui.launcher")
    first = "from tests.ui.apps import open_page; open_page('explore')"
    assert "scipy.stats" not in loaded_by(first)


def is_private(name):
    return name.startswith("_") and not name.startswith("__")


def is_public(dotted):
    """Whether every part of `beast_core.a.b` is offered: in `__all__`, or a public module."""
    parent, _, name = dotted.rpartition(".")
    if not parent:
        return True
    if is_private(name) or not is_public(parent):
        return False
    try:
        return bool(importlib.import_module(dotted))
    except ModuleNotFoundError:
        return name in getattr(importlib.import_module(parent), "__all__", [name])


def private_uses(path):
    tree, modules = ast.parse(path.read_text(encoding="utf-8")), {"bc": "beast_core"}
    for dotted in imports(path):
        if dotted.startswith("beast_core") and not is_public(dotted):
            yield dotted
        elif isinstance(sys.modules.get(dotted), ModuleType) and dotted.startswith("beast_core"):
            modules[dotted.rpartition(".")[2]] = dotted
    for node in ast.walk(tree):
        if not isinstance(node, ast.Attribute):
            continue
        owner = getattr(node.value, "id", None)
        if (is_private(node.attr) and owner not in ("self", "cls")) or (
            owner in modules and not is_public(f"{modules[owner]}.{node.attr}")
        ):
            yield ast.unparse(node)


def test_the_app_uses_only_public_names_and_fields():
    outside = [
        p for p in [*SOURCES, ROOT / "app.py"] if "beast_core" not in p.relative_to(ROOT).parts
    ]
    assert len(outside) > 50
    assert {str(p.relative_to(ROOT)): uses for p in outside if (uses := [*private_uses(p)])} == {}


@pytest.mark.parametrize(
    "code",
    [
        "from beast_core._errors import InputError",
        "import beast_core._sample.ranks",
        "from beast_core.formatting import percent",
        "from beast_core.figures import style\nstyle.roomy()",
        "analysis.result._symmetry",
        "self.result._run",
    ],
)
def test_a_private_use_is_noticed(code, tmp_path):
    (tmp_path / "page.py").write_text(code)
    assert len(list(private_uses(tmp_path / "page.py"))) == 1


def test_only_the_design_names_a_design():
    """The random form and the permutation comparators move rows, so they need `Permutation`."""
    modules = ("rows", "subjects", "flips", "fitted_margins", "known_margins.KnownMargins")
    private = tuple(f"beast_core._design.{module}" for module in modules)
    users = [p for p in SOURCES if any(name.startswith(private) for name in imports(p))]
    assert {path.parent.name for path in users} == {"_design"}


def test_no_two_classes_share_a_name_and_no_variable_has_an_empty_one():
    nodes = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    classes = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in classes.items() if count > 1] == []
    assert "own" not in {getattr(node, field, None) for node in nodes for field in ("id", "arg")}
