"""Runs the fenced blocks of each page, in order and in one folder, as a reader would."""

import gzip
import re
import shutil

import pytest
from manual import PAGES, shell_lines
from programs import ROOT

# A line of shell is run unless it matches one of these. test_manual_names.py checks the flags,
# options and paths of all lines.
NOT_RUN = {
    "changes the system": r"\b(apt-get|pip3?) install\b|-m venv\b",
    "builds or tests the project, as CI has": r"\b(cmake|cpack|ctest|pytest)\b|\brun\.sh\b|\.ci/",
    "rewrites a generated file, which has its own test": r"> (docs|xml|module)/",
    "needs a GPU": r"--backend cuda",
    "needs JETSCAPE": r"JETSCAPE|[rR]unJetscape|-lJetScape",
    "needs peers, and an idle machine": r"tests/bench/",
}

REFERENCE = ROOT / "tests/data/reference"
SURFACE = (REFERENCE / "gpuvh_pbpb_b5_tp180_sub300.dat").read_bytes()
IS3D_KEYS = """operation=2 mode=1 hrg_eos=2 dimension=2 df_mode=1 include_baryon=0 regulate_deltaf=1
include_bulk_deltaf=1 include_shear_deltaf=1 include_baryondiff_deltaf=0 outflow=1 oversample=0
min_num_hadrons=1 max_num_samples=1 y_cut=0.5 sampler_seed=1 test_sampler=0"""

# The files that the manual supposes a reader to have.
INPUTS = {
    "surface.dat": SURFACE,
    "surface.dat.gz": gzip.compress(SURFACE),
    "freezeout.dat": (ROOT / "tests/fuzz/corpus/surface/vhlle").read_bytes(),
    "vorticity.dat": (ROOT / "tests/data/cases/music_vorticity_excerpt.bin").read_bytes(),
    "pdg.dat": (REFERENCE / "small_gas.dat").read_bytes(),
    "shear_power.c": (ROOT / "examples/shear_power.c").read_bytes(),
    "alice.csv": b"selection,observable,low,high,value,error\ncharged,density,10,20,100,5\n",
    "sample.c": (ROOT / "examples/sample.c").read_bytes(),
    **{f"events/{event}/surface.dat": SURFACE for event in (1, 2)},
    **{f"music_run/surface_eps_0.3_{thread}.dat": SURFACE for thread in (0, 1)},
    **{
        folder + name: content
        for folder in ("", "my_run/")
        for name, content in {
            "iS3D_parameters.dat": "\n".join(IS3D_KEYS.split()).encode(),
            "input/surface.dat": SURFACE,
            "PDG/pdg_smash.dat": (REFERENCE / "small_gas.dat").read_bytes(),
            "PDG/chosen_particles.dat": b"211\n",
        }.items()
    },
}

# What a C block without a `main` may take for granted.
C_FRAME = """
#include <particlize/particlize.h>
#include <stdio.h>
int report(const pz_error *err) { return fputs(err->message, stderr), 1; }
int main(void) {
    pz_error err = {0};
    pz_settings *settings;
    pz_gas *gas;
    pz_surface *surface;
    pz_sampler *sampler;
    if (pz_settings_create(&settings, &err) || pz_settings_set(settings, "seed", "1", &err) ||
        pz_gas_load(settings, &gas, &err) ||
        pz_surface_load("surface.dat", settings, &surface, &err) ||
        pz_sampler_create(surface, gas, settings, &sampler, &err))
        return report(&err);
    { %s }
    return err.message[0] ? report(&err) : 0;
}
"""


def shortened(line):
    """A run of hours becomes one of a moment."""
    return re.sub(r"(--min-hadrons[ =])\S+", r"\g<1>1e5", line)


def is_run(line):
    return not any(re.search(pattern, line) for pattern in NOT_RUN.values())


def run_sh(text, shell, folder):
    lines = [shortened(line) if is_run(line) else ":" for line in shell_lines(text)]
    shell("\n".join(lines))


def run_c(text, shell, folder):
    if '#include "' in text:  # a file for the library itself
        (folder / "part.c").write_text(text)
        folders = f"-I'{ROOT}' -I'{ROOT}/core/include'"
        shell(f"cc -c part.c -std=c11 -D_GNU_SOURCE -Wall -Werror {folders}")
        return
    (folder / "block.c").write_text(text if "int main(" in text else C_FRAME % text)
    flags = "-std=c11 -Wall -Werror $(pkg-config --cflags --libs particlize) -lm"
    assert shell(f"cc block.c {flags} -o block && ./block")


def run_cmake(text, shell, folder):
    opening = (
        "cmake_minimum_required(VERSION 3.18)\nproject(mine C)\nadd_executable(mine sample.c)\n"
    )
    (folder / "CMakeLists.txt").write_text(opening + text)
    assert "hadrons" in shell("cmake -B mine && cmake --build mine && mine/mine surface.dat")


def run_xml(text, shell, folder):
    """A workflow is run, and stays as flow.xml. A part of one is held to the schema."""
    if text.startswith("<workflow>"):
        (folder / "flow.xml").write_text(text)
        shell("particlize run flow.xml")
        return
    if text.startswith("<analysis>"):
        (folder / "analysis.xml").write_text(text)
        shell("particlize measure surface.dat --events 1 --analysis analysis.xml")
        return
    parts = {"Hydro": "<gubser/>", "SoftParticlization": "<particlize/>"}
    rest = "".join(f"<{tag}>{stage}</{tag}>" for tag, stage in parts.items() if tag not in text)
    (folder / "part.xml").write_text(f"<workflow>{rest}{text}</workflow>")
    shell("xmllint --noout --nonet --schema xml/workflow.xsd part.xml")


def run_python(text, shell, folder):
    (folder / "block.py").write_text(text)
    shell("python3 block.py")


RUNNERS = {"sh": run_sh, "c": run_c, "cmake": run_cmake, "xml": run_xml, "python": run_python}
DATA = {"", "yaml"}  # output, file layouts, and SMASH's configuration


def code_of(page):
    """The page's Python comes last and as one script, since its blocks share their names."""
    blocks = [block for block in page.blocks if block[0] not in {*DATA, "python"}]
    script = "\n".join(text for language, text in page.blocks if language == "python")
    return [*blocks, ("python", script)] if script else blocks


@pytest.mark.parametrize("page", [page for page in PAGES if code_of(page)], ids=str)
def test_blocks(page, shell, home, tmp_path):
    for name, content in INPUTS.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    for name in ("examples", "xml"):
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "build").symlink_to(home / "bin")
    for language, text in code_of(page):
        RUNNERS[language](text, shell, tmp_path)
