"""The module inside the real framework.

PARTICLIZE_JETSCAPE names the source folder of the JETSCAPE or X-SCAPE that the module was built
against, with MUSIC and iSS, and built in its build/. SMASH_DIR names the SMASH inside it, if any.
"""

import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, ROOT

SOURCE = Path(os.environ.get("PARTICLIZE_JETSCAPE", ""))
BUILD = SOURCE / "build"
MAIN = SOURCE / "config/jetscape_main.xml"
MODULE = PROGRAM.parent / "libparticlize_jetscape.so"
SMASH = Path(os.environ.get("SMASH_DIR", ""))
XSCAPE = (SOURCE / "src/framework/XscapeBanner.h").exists()

pytestmark = pytest.mark.skipif(not SOURCE.name, reason="PARTICLIZE_JETSCAPE is not set")
needs_smash = pytest.mark.skipif(not SMASH.name, reason="SMASH_DIR is not set")

OURS = "SoftParticlization/CustomModuleParticlize/"
MUSIC = "Hydro/MUSIC/"
MASS, E, PZ, PDG = 4, 5, 8, 9  # columns of OSCAR2013
GRID_3D = {"IS/grid_max_z": 6, "IS/grid_step_z": 1} | {
    f"IS/grid_{name}_{axis}": value for name, value in [("max", 8), ("step", 0.8)] for axis in "xy"
}
MUSIC_3D = {"boost_invariant": 0, "Delta_Tau": 0.04, "Eta_grid_size": 12, "Grid_size_in_eta": 12}
SMASH_CONFIG = """
General: {Modus: List, Time_Step_Mode: Fixed, Delta_Time: 0.5, End_Time: 100, Randomseed: 1,
          Nevents: 1}
Modi: {List: {File_Directory: ., File_Prefix: unused, Shift_Id: 0}}
Output: {Output_Interval: 1000, Particles: {Format: [Oscar2013], Only_Final: "No"}}
"""


def blocks(path, opening=r"# event \d+ out"):
    """The rows of each event of a text file."""
    parts = re.split(f"(?m)^{opening}.*\n", path.read_text())[1:]
    rows = (re.split("(?m)^#", part)[0] for part in parts)
    return [np.array([line.split() for line in part.splitlines()], float) for part in rows]


class Run:
    """One of the ready XML files, changed by {path: text}, in a folder that it can run in."""

    def __init__(self, folder, ready, changes=(), *, three_d=False):
        self.folder = folder
        self.tree = ET.parse(ROOT / "xml/jetscape" / ready)
        self.change({OURS + "output": "ours.oscar", OURS + "threads": 1})
        self.change((GRID_3D if three_d else {}) | dict(changes))
        for name in ("EOS", "data_table", "nucleusConfigs"):
            (folder / name).symlink_to(BUILD / name)
        centralities = PROGRAM.parent / "trento_data"  # slow to make, so kept between runs
        centralities.mkdir(exist_ok=True)
        (folder / "trento_data").symlink_to(centralities)
        text = (BUILD / "music_input").read_text()
        for key, value in (MUSIC_3D if three_d else {}).items():
            text = re.sub(rf"(?m)^{key}\s+\S+", f"{key} {value}", text)
        (folder / "music_input").write_text(text)

    def change(self, changes):
        for path, text in changes.items():
            node = self.tree.getroot()
            for tag in path.split("/"):
                node = ET.SubElement(node, tag) if node.find(tag) is None else node.find(tag)
            node.text = str(text)
        self.tree.write(self.folder / "user.xml")
        return self

    def start(self, *words, status=0, **variables):
        result = subprocess.run(
            words or [PROGRAM, "jetscape", BUILD / "runJetscape", "user.xml", MAIN],
            cwd=self.folder,
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        )
        self.log = result.stdout
        (self.folder / "log").write_text(self.log)
        assert result.returncode == status, self.log[-3000:]
        return self

    def samples(self):
        return blocks(self.folder / "ours.oscar")

    def events(self):
        """What the framework wrote: index, code, status, E, px, py, pz."""
        return blocks(self.folder / "events_final_state_hadrons.dat", r"#\sEvent")

    def surfaces(self):
        """The log's account of each surface that was prepared."""
        return re.findall(r"particlize: (\d+) cells \((\w+), ([^)]+)\)", self.log)


@pytest.fixture
def boxed(tmp_path, box):
    """Runs on a file of one cell, which need no hydro."""
    box("surface.dat", Pi=-0.005, pi_xx=0.01)
    return Run(tmp_path, "surface_file.xml", {"nEvents": 3})


def same_hadrons(ours, theirs):
    return len(ours) == len(theirs) and all(map(np.array_equal, ours, theirs))


def reuse(count):
    return {"nEvents": 3 * count, "setReuseHydro": str(count > 1).lower(), "nReuseHydro": count}


def check_surfaces(run, three_d, events):
    shape = "3+1D" if three_d else "boost invariant"
    assert [surface[1:] for surface in run.surfaces()] == [("memory", shape)] * 3
    assert len({surface[0] for surface in run.surfaces()}) == 3
    assert len({sample.tobytes() for sample in run.samples()}) == events


@pytest.mark.parametrize(("three_d", "count"), [(False, 2), (True, 1)])
def test_music_feeds_the_writer(tmp_path, three_d, count):
    run = Run(tmp_path, "music.xml", reuse(count), three_d=three_d).start()
    check_surfaces(run, three_d, 3 * count)
    assert "[Warning] particlize" not in run.log
    for sample, event in zip(run.samples(), run.events(), strict=True):
        assert len(sample) > 50
        assert np.array_equal(event[:, 1], sample[:, PDG])
        assert set(event[:, 2]) == {11}
        assert np.allclose(event[:, 3:], sample[:, E : PZ + 1], rtol=1e-5, atol=0)


def with_smash(run):
    (run.folder / "smash.yaml").write_text(SMASH_CONFIG)
    files = {"config": "smash.yaml"} | {
        name: SMASH / f"input/{name}.txt" for name in ("particles", "decaymodes")
    }
    return run.change({f"Afterburner/SMASH/SMASH_{name}_file": files[name] for name in files})


@needs_smash
@pytest.mark.parametrize("count", [1, 2], ids=["fresh", "reused"])
@pytest.mark.parametrize("three_d", [False, True], ids=["2d", "3d"])
def test_smash_takes_every_hadron_as_it_is(tmp_path, three_d, count):
    changes = reuse(count) | {OURS + "events": 2}
    run = with_smash(Run(tmp_path, "music_smash.xml", changes, three_d=three_d))
    if XSCAPE and count > 1:
        assert "X-SCAPE skips particlization" in run.start(status=1).log
        return
    run.start()
    check_surfaces(run, three_d, 6 * count)
    for warning in re.findall(r"\bWARN +\w+ *: (.*)", run.log):
        # SMASH may speak of its own table, and of late hadrons that the module has announced.
        is_late = warning.startswith("End time") and "after SMASH's end_time" in run.log
        assert is_late or warning.startswith("Branching ratios")
    (lists,) = (tmp_path / "smash_output").glob("particle_lists.oscar*")
    for sample, taken in zip(run.samples(), blocks(lists, r"# event \d+ in"), strict=True):
        assert np.array_equal(taken[:, PDG], sample[:, PDG])
        assert np.allclose(taken[:, MASS], sample[:, MASS], rtol=1e-5, atol=0)  # 6 digits
        assert np.allclose(taken[:, E : PZ + 1], sample[:, E : PZ + 1], rtol=1e-8, atol=0)
    # Each hadron is written once, as SMASH left it.
    finals = [int(n) for n in re.findall(r"(\d+) hadrons from SMASH", run.log)]
    assert [len(event) for event in run.events()] == list(np.add(finals[::2], finals[1::2]))
    assert all(set(event[:, 2]) == {27} for event in run.events())


@needs_smash
def test_smash_goes_on_after_empty_events(boxed, box):
    box("surface.dat", dsigma_tau=2)
    with_smash(boxed).change({"nEvents": 30, "Afterburner/SMASH/end_time": 50}).start()
    filled = [len(sample) > 0 for sample in boxed.samples()]
    assert len(filled) == 30 and 5 < sum(filled) < 25
    assert [len(event) > 0 for event in boxed.events()] == filled


def test_the_three_sources_agree(tmp_path_factory, particlize):
    def from_source(name, changes):
        changes |= {"nEvents": 1, OURS + "events": 300, OURS + "deltaf": "ideal"}
        changes |= {OURS + "surface": name, OURS + "y_max": 1}
        return Run(tmp_path_factory.mktemp("source"), "music.xml", changes).start()

    memory = from_source("memory", {})
    file = from_source("surface.dat", {MUSIC + "surface_in_memory": 0})
    history = from_source("history", {MUSIC + "output_evolution_to_memory": 1})
    assert [run.surfaces()[0][1] for run in (memory, file, history)] == [
        "memory",
        "music",
        "history",
    ]
    assert "no viscous stresses" in history.log
    assert "no viscous stresses" not in memory.log + file.log

    flags = ["--seed", 1, "--events", 300, "--deltaf", "ideal", "--y-max", 1]
    particlize("sample", file.folder / "surface.dat", *flags, "-o", "program.oscar")
    assert same_hadrons(file.samples(), blocks(particlize.folder / "program.oscar"))

    count = {run: sum(map(len, run.samples())) for run in (memory, file, history)}
    noise = 4 * np.sqrt(2 / count[memory])
    assert count[file] / count[memory] == pytest.approx(1, abs=noise)
    # The finder has its own lattice, and interpolates a history whose cells are 0.5 fm wide.
    assert count[history] / count[memory] == pytest.approx(1, abs=0.03 + noise)


SETTINGS = [
    {"deltaf": "grad", "y_max": 2, "spread_xy": 0.2, "spread_eta": 0.1, "exclude": "221"},
    {"deltaf": "ptb", "species": "211,2212", "first_event": 7, "surface_index": 4},
    {"seed": 2**32 + 1, "shear": "off", "temperature": 0.16, "hadrons": "urqmd-duke"},
    {"decays": "on"},
    {"widths": "on"},
    {"conserve": "charges", "net_b": 3},
    {"patch_energy": 20, "conserve": "all", "y_max": 0.5},
]


@pytest.mark.parametrize("settings", SETTINGS, ids=lambda settings: next(iter(settings)))
def test_hadrons_equal_the_programs(boxed, particlize, settings):
    boxed.change({OURS + name: value for name, value in settings.items()})
    boxed.change({OURS + "events": 2}).start()
    flags = [f"--{name}={value}" for name, value in ({"seed": 1} | settings).items()]
    particlize("sample", "surface.dat", "--events", 6, *flags, "-o", "program.oscar")
    expected = blocks(boxed.folder / "program.oscar")
    assert same_hadrons(boxed.samples(), expected)
    codes = np.concatenate(boxed.events())[:, 1]
    assert np.array_equal(codes, np.concatenate(expected)[:, PDG])
    assert "merge the 2 samples" in boxed.log


def test_deltaf_alone_changes_the_model(boxed):
    models = ["ptm", "ptb", "grad", "chapman-enskog", "ideal"]
    found = set()
    for model in models:
        assert f"deltaf = {model}," in boxed.change({OURS + "deltaf": model}).start().log
        found.add(boxed.events()[0].tobytes())
    assert len(found) == len(models)


def test_a_seed_from_the_clock_is_recorded_and_replays(boxed):
    first = boxed.change({"Random/seed": 0}).start().samples()
    seed = re.search(r"seed = (\d+)", boxed.log)[1]
    assert not same_hadrons(boxed.start().samples(), first)
    replay = boxed.change({OURS + "seed": seed, OURS + "threads": 8}).start()
    assert same_hadrons(replay.samples(), first)


def test_memory_is_flat_over_1000_events(boxed, box):
    box("surface.dat", dsigma_tau=3000)  # a leak of its 1000 hadrons an event would be 200 MB
    changes = {"nEvents": 1001, "nEvents_printout": 100, "setReuseHydro": "true"}
    boxed.change(changes | {OURS + "output": ""}).start()
    megabytes = [int(size) for size in re.findall(r"(\d+)MB .*Run Event # =", boxed.log)]
    assert len(megabytes) == 11
    assert megabytes[-1] - megabytes[1] <= 1


def test_yields_agree_with_iss(tmp_path_factory):
    tables = SOURCE / "external_packages/iSS/iSS_tables"
    if not tables.is_dir():
        pytest.skip("the framework has no iSS")
    samples = 2000
    changes = {
        "nEvents": 1,
        OURS + "events": samples,
        OURS + "deltaf": "ideal",
        OURS + "output": "",
    }
    changes[OURS + "hadrons"] = tables / "pdg-SMASH.dat"
    ours = Run(tmp_path_factory.mktemp("ours"), "music.xml", changes).start()

    iss = Run(tmp_path_factory.mktemp("iss"), "music.xml", {"nEvents": 1})
    iss.tree.find("SoftParticlization").clear()
    shutil.copy(tables.parent / "iSS_parameters.dat", iss.folder)
    tags = {"iSS_input_file": "iSS_parameters.dat", "number_of_repeated_sampling": samples}
    tags |= {"iSS_table_path": tables, "iSS_particle_table_path": tables, "deltaf_type": 1}
    tags |= {"include_deltaf_shear": 0, "include_deltaf_bulk": 0}
    iss.change({"SoftParticlization/iSS/" + tag: text for tag, text in tags.items()})
    iss.start(BUILD / "runJetscape", "user.xml", MAIN)

    a, b = (Counter(abs(run.events()[0][:, 1])) for run in (ours, iss))
    for code in (211, 321, 2212):
        print(f"{code}: particlize {a[code]}, iSS {b[code]}")
        assert a[code] > 5000
        assert abs(a[code] - b[code]) < 4 * np.sqrt(a[code] + b[code])


def test_loading_by_hand_and_defaults_from_the_main_xml(boxed):
    expected = boxed.change({OURS + "bulk": "off"}).start().samples()
    block = (ROOT / "xml/jetscape_defaults.xml").read_text()
    block = block.replace("<bulk>on</bulk>", "<bulk>off</bulk><surface>memory</surface>")
    end = "</SoftParticlization>"
    (boxed.folder / "main.xml").write_text(MAIN.read_text().replace(end, block + end))
    boxed.tree.find(OURS[:-1]).remove(boxed.tree.find(OURS + "bulk"))
    boxed.change({}).start(BUILD / "runJetscape", "user.xml", "main.xml", LD_PRELOAD=str(MODULE))
    assert same_hadrons(boxed.samples(), expected)

    boxed.change({OURS + "surface": "memory", "Hydro/Brick": ""})
    boxed.start(BUILD / "runJetscape", "user.xml", "main.xml", LD_PRELOAD=str(MODULE), status=1)
    assert "must come after <Hydro>" in boxed.log


def test_a_module_in_a_folder_with_blanks_loads(boxed):
    folder = boxed.folder / "my modules: $ORIGIN"
    folder.mkdir()
    assert len(boxed.start(PARTICLIZE_JETSCAPE_MODULE=shutil.copy(MODULE, folder)).events()) == 3


def test_a_module_that_does_not_load_is_an_error(boxed):
    assert "does not load" in boxed.start(PARTICLIZE_JETSCAPE_MODULE="user.xml", status=1).log


def test_a_failed_run_keeps_no_output(boxed, box):
    box("surface.dat", T=-1)
    assert "surface.dat:3" in boxed.start(status=1).log
    assert not list(boxed.folder.glob("*ours.oscar*"))
