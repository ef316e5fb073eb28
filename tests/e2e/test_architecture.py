"""Includes and calls run one way, as docs/contributing.md says."""

import json
import re
import subprocess
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
from conftest import PROGRAM, ROOT

# A file may use its own folder, and those in earlier rows.
LAYERS = [
    ["core/include"],
    ["core/base"],
    ["core/simd"],
    ["core/surface"],
    ["core/gas", "core/spin"],
    ["core/deltaf", "core/decay", "core/observe", "core/analysis"],
    ["core/chemistry"],
    ["core/feeddown"],
    ["core/integrate"],
    ["core/sample", "core/inspect"],
    ["core/event"],
    ["config", "cuda"],
    ["module/io"],
    ["module/hydro", "module/hadrons"],
    ["module/output"],
    ["module/afterburner", "module/analysis", "module/parallel", "module/summary"],
    ["module/workflow"],
    ["module/campaign"],
    ["module/pipelines"],
    ["module/is3d"],
    ["module/jetscape"],
    ["module/cli", "module/python"],
]
HEIGHTS = {folder: height for height, row in enumerate(LAYERS) for folder in row}
TOPS = ("core", "config", "cuda", "module")
SUFFIXES = {".c", ".h", ".cc", ".hpp", ".cu", ".inc"}

# `describe` prints the list of commands, and is on it.
EXEMPT = {("module/cli/commands.c", "module/cli/describe.c")}


def name(path):
    return str(Path(path).resolve().relative_to(ROOT))


def folder_of(file):
    (folder,) = (folder for folder in HEIGHTS if file.startswith(folder + "/"))
    return folder


def includes():
    for top in TOPS:
        for path in (ROOT / top).rglob("*"):
            text = path.read_text() if path.suffix in SUFFIXES else ""
            for mark, header in re.findall(r'^#\s*include (["<])(.*)[">]', text, re.MULTILINE):
                beside = [path.parent] if mark == '"' else []
                for place in (ROOT, ROOT / "core/include", *beside):
                    if (place / header).is_file():
                        yield name(path), name(place / header)


def calls():
    """From the symbols of the object files, so a call through a shared header is seen too."""
    listing = PROGRAM.parent / "compile_commands.json"
    if not listing.exists():
        pytest.skip("the program is not in a build folder")
    sources = {}
    for entry in json.loads(listing.read_text()):
        built = Path(entry["directory"], re.search(r" -o (\S+)", entry["command"])[1])
        if built.exists() and not built.is_relative_to(PROGRAM.parent / "tests"):
            sources[str(built)] = name(entry["file"])
    command = ["nm", "--portability", "--print-file-name", "--extern-only", *sources]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rows = re.findall(r"^(.*): (pz_\S+) (\w)", lines, re.MULTILINE)
    homes = {symbol: sources[file] for file, symbol, kind in rows if kind != "U"}
    return ((sources[file], homes[symbol]) for file, symbol, _ in rows if symbol in homes)


@pytest.fixture(scope="module", params=[includes, calls])
def uses(request):
    pairs = set(request.param())
    assert len(pairs) > 300
    return pairs - EXEMPT


def test_folders_use_only_those_below(uses):
    def is_allowed(user, used):
        return user == used or HEIGHTS[used] < HEIGHTS[user]

    assert {pair for pair in uses if not is_allowed(*map(folder_of, pair))} == set()


def test_files_form_no_cycle(uses):
    graph = TopologicalSorter()
    for user, used in uses:
        if user != used:
            graph.add(user, used)
    graph.prepare()  # raises CycleError, which names the files


def test_no_openmp_team_is_started():
    """Its threads would spin on shared cores, and hang a child of fork."""
    files = [path for top in TOPS for path in (ROOT / top).rglob("*") if path.suffix in SUFFIXES]
    assert [name(path) for path in files if "omp parallel" in path.read_text()] == []


def test_only_forms_and_models_name_a_form():
    """A model chooses its form. All other code must treat the forms alike."""
    listed = re.findall(
        r"X\((\w+), (PZ_FORM_\w+)\)", (ROOT / "core/deltaf/forms/list.h").read_text()
    )
    assert len(listed) >= 4
    values = "|".join(value for _, value in listed)
    members = "|".join(member for member, _ in listed)
    named = re.compile(rf"\b({values})\b|\bf(\.|->)({members})\b")
    tested = re.compile(rf"([=!]=|\bcase) *({values})\b|\b({values}) *[=!]=")
    offenders = []
    for path in (path for top in TOPS for path in (ROOT / top).rglob("*")):
        if path.suffix in SUFFIXES and not name(path).startswith("core/deltaf/forms/"):
            pattern = tested if name(path).startswith("core/deltaf/models/") else named
            if pattern.search(path.read_text()):
                offenders.append(name(path))
    assert offenders == []


def test_modules_include_only_entry_headers():
    """Each folder of core/ has one header for module/, which bears the folder's name."""
    used = {(user, Path(header)) for user, header in includes() if user.startswith("module/")}
    inner = {pair for pair in used if pair[1].parts[0] == "core" and pair[1].parts[1] != "include"}
    assert len(inner) > 50
    assert {
        (user, header) for user, header in inner if header.parts[2:] != (header.parts[1] + ".h",)
    } == set()
