"""Whatever the manual names exists: pages, files, flags, settings, functions and variables."""

import functools
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from manual import PAGES, Page, shell_lines
from programs import BUILD, ROOT, run

each_page = pytest.mark.parametrize("page", PAGES, ids=str)
FOLDERS = (".ci", "config", "core", "cuda", "docs", "examples", "module", "tests", "xml")
PROGRAM = BUILD / "particlize"


def code(page):
    """Each span of code and each line of shell."""
    scripts = (text for language, text in page.blocks if language == "sh")
    return page.spans + [line for script in scripts for line in shell_lines(script)]


@functools.cache
def words_of_the_source():
    endings = {".c", ".h", ".cc", ".cmake", ".txt", ".py", ".sh"}
    files = (path for top in FOLDERS for path in (ROOT / top).rglob("*") if path.suffix in endings)
    texts = map(Path.read_bytes, [ROOT / "CMakeLists.txt", *ROOT.glob(".ci/*"), *files])
    return {word.decode() for text in texts for word in re.findall(rb"--[\w-]+|\w+", text)}


@functools.cache
def flags_of_commands():
    commands = re.findall(r"^  (\w+) .*  ", run(PROGRAM, "--help"), re.MULTILINE)
    return {name: set(re.findall(r"--[\w-]+", run(PROGRAM, name, "--help"))) for name in commands}


@each_page
def test_links_lead_somewhere(page):
    for link in page.links:
        name, _, anchor = link.partition("#")
        target = page.path.parent / name if name else page.path
        assert target.exists(), link
        assert not anchor or anchor in Page(target).anchors, link


def test_the_readme_lists_every_page():
    assert {f"docs/{path.name}" for path in ROOT.glob("docs/*.md")} <= set(PAGES[0].links)


def test_the_examples_page_lists_every_example():
    files = {path.name for path in (ROOT / "examples").iterdir() if path.is_file()}
    assert files - {"README.md"} <= set(Page(ROOT / "examples/README.md").spans)


@each_page
def test_paths_exist(page):
    pattern = rf"(?<![\w./-])(?:{'|'.join(map(re.escape, FOLDERS))})/[\w./*-]*"
    for path in re.findall(pattern, "\n".join(code(page))):
        assert any(ROOT.glob(path.rstrip("/").replace("NAME", "*"))), path


@each_page
def test_identifiers_exist(page):
    named = re.findall(r"(?:\b|-D)((?:pz|PZ|PARTICLIZE)_\w+)", page.path.read_text())
    flags = [span.split()[0] for span in page.spans if re.match(r"--\w[\w-]*( |$)", span)]
    known = words_of_the_source().union(*flags_of_commands().values())
    assert {name for name in named + flags if not name.endswith("_NAME")} - known == set()


@each_page
def test_commands_parse(page):
    """The program checks each flag and value that comes before --help, and then does no work."""
    for line in code(page):
        for found in re.finditer(r"(?:^|[ /(])particlize (\w+)([^|>)#;]*)", line):
            if found[1] in flags_of_commands():
                words = shlex.split(found[2])
                check_parse(found[1], *words)


def check_parse(command, *words):
    """A model's library is loaded as its flag is read, so the built one takes its place."""
    built = f"{PROGRAM.parent}/tests/shear_power.so"
    words = [word.replace("./shear_power.so", built) for word in words]
    done = subprocess.run([PROGRAM, command, *words, "--help"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@each_page
def test_flags_of_scripts_exist(page):
    for line in code(page):
        if script := re.match(r"(?:examples|tests)/\S+\.(?:py|sh) ", line):
            path = ROOT / script[0].strip()
            usage = (
                run(sys.executable, path, "--help") if path.suffix == ".py" else path.read_text()
            )
            assert set(re.findall(r"--[\w-]+", line)) <= set(re.findall(r"--[\w-]+", usage)), line


@each_page
def test_settings_take_the_values_shown(page):
    """Spans such as `inflow_cells = keep` and `--decays on`."""
    for span in page.spans:
        if shown := re.fullmatch(r"(?:--([\w-]+) |(\w+) = )([a-z\d][\w.,:-]*|BSQ?)", span):
            flag = "--" + (shown[1] or shown[2]).replace("_", "-")
            commands = [name for name, flags in flags_of_commands().items() if flag in flags]
            if commands:
                check_parse(commands[0], flag, shown[3])
