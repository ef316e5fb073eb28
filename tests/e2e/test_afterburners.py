"""The stages <smash> and <urqmd>, with stand-ins for the programs."""

import gzip
import json
import os
import re
import signal
import sys
import time
from pathlib import Path

import pytest
from test_jobs import hdf5  # noqa: F401 (a fixture)

PARTICLES = "π 0.138 7.7e-9 - 111 211\nσ 0.8 0.4 + 9000221\nN 0.938 0 + 2112 2212\n"
STAGES = {
    "smash": "<smash> <executable>s m;$(x)/build/smash</executable> {} </smash>",
    "duke": "<urqmd> <executable>bin/urqmd</executable> {} </urqmd>",
    "iebe": "<urqmd> <flavour>iebe</flavour> <executable>urqmd/urqmd.e</executable> {} </urqmd>",
}
ROLES = {
    "s m;$(x)/build/smash": "smash",
    "bin/urqmd": "urqmd",
    "bin/osc2u": "osc2u",
    "urqmd/urqmd.e": "urqmd",
    "osc2u/osc2u.e": "osc2u",
}
OUTPUT = "<output>final.dat</output>"
KEEP = OUTPUT + "<keep_work>on</keep_work>"


@pytest.fixture
def flow(tmp_path, root, box):
    """Installs the stand-ins as the real programs are laid out, and writes flow.xml."""
    for name, role in ROLES.items():
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        mock = str(root / "tests" / "support" / "mock_cascade.py")
        path.write_text(
            f"#!{sys.executable} -S\nimport os\nos.environ['MOCK_ROLE'] = {role!r}\n"
            f"exec(open({mock!r}).read())\n"
        )
        path.chmod(0o755)
    tables = tmp_path / "s m;$(x)" / "input"
    tables.mkdir()
    (tables / "particles.txt").write_text(PARTICLES)
    (tables / "decaymodes.txt").write_text("σ\n1. 0 π π\n")

    def write(stage, parameters=OUTPUT, volume=100):
        box(dsigma_tau=volume)
        (tmp_path / "flow.xml").write_text(
            "<workflow> <Random> <seed>1</seed> </Random>\n"
            "<Hydro> <surface_file> <path>box.dat</path> </surface_file> </Hydro>\n"
            "<SoftParticlization> <particlize> <events>4</events> </particlize>\n"
            f"</SoftParticlization> <Afterburner> {STAGES[stage].format(parameters)}\n"
            "</Afterburner> </workflow>"
        )
        return "run", "flow.xml"

    return write


def faulty(fault):
    return {"env": {**os.environ, "MOCK_FAULT": fault}}


def cascade_of(summary):
    return summary.get("smash") or summary["urqmd"]


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("stage", STAGES)
def test_every_hadron_passes_once(particlize, flow, tmp_path, stage):
    summary = particlize.json(*flow(stage))
    cascade = cascade_of(summary)
    assert (cascade["events"], cascade["hadrons"]) == (4, summary["hadrons"])
    rows = [line for line in (tmp_path / "final.dat").open() if len(line.split()) == 12]
    assert len(rows) == summary["hadrons"] > 20
    assert not (tmp_path / "final.dat.work").exists()


def test_smash_and_the_sampler_share_a_table(particlize, flow, tmp_path):
    summary = particlize.json(*flow("smash", KEEP), "-o", "sampled.oscar")
    assert (summary["gas_species"], summary["sigma_emitted"]) == (8, True)
    work = tmp_path / "final.dat.work"
    assert (work / "input.dat").read_text() == (tmp_path / "sampled.oscar").read_text()
    words = json.loads((work / "words.json").read_text())
    assert Path(words[words.index("-p") + 1]).read_text() == PARTICLES
    assert "Nevents: 4," in words[-1]

    rows = [line.split() for line in (work / "input.dat").open() if line[0] != "#"]
    assert {float(row[4]) for row in rows} <= {0.138, 0.8, 0.938}
    assert len({tuple(f"{float(x):.6f}" for x in row[:4]) for row in rows}) == len(rows)
    assert not particlize.json(*flow("smash"), "--exclude", 9000221)["sigma_emitted"]


@pytest.mark.parametrize("stage", STAGES)
def test_empty_events(particlize, flow, stage):
    cascade = cascade_of(particlize.json(*flow(stage, volume=1.5), "--events", 100))
    assert cascade["events"] + cascade["omitted_events"] == 100
    assert (cascade["omitted_events"] > 30) == (stage != "smash")
    cascade = cascade_of(particlize.json(*flow(stage, volume=1e-9)))
    assert (cascade["events"], cascade["hadrons"]) == (4 if stage == "smash" else 0, 0)


FAULTS = {
    "status": "failed with exit status 7",
    "signal": "was ended by signal 9",
    "silent": "No such file|has 0 events",
    "fewer": "has 3 events, but the input has 4",
    "more": "has 5 events, but the input has 4",
    "row": "an event is cut short, after 0 whole ones",
    "cut": "an event is cut short, after 3 whole ones",
}
CASES = [
    *[("smash", f"smash:{fault}", text) for fault, text in FAULTS.items()],
    *[(s, f"urqmd:{fault}", text) for fault, text in FAULTS.items() for s in ("duke", "iebe")],
    ("smash", "smash:drops", "dropped or changed hadrons.*310"),
    ("duke", "osc2u:silent", "not of flavour duke"),
    ("iebe", "osc2u:silent", "not of flavour iebe"),
    ("iebe", "osc2u:unknown", "fort.14:5: .*type 99"),
    ("duke", "osc2u:loses", r"passed on \d+ of \d+ hadrons"),
]


@pytest.mark.parametrize(("stage", "fault", "text"), CASES)
def test_a_fault_keeps_the_old_output_and_the_log(particlize, flow, tmp_path, stage, fault, text):
    (tmp_path / "final.dat").write_text("old")
    message = particlize(*flow(stage), status=1, **faulty(fault)).stderr
    assert re.search(f"flow.xml:4: .*({text}).*; see final.dat.work/log.txt", message)
    assert (tmp_path / "final.dat").read_text() == "old"
    assert (tmp_path / "final.dat.work" / "log.txt").exists()


@pytest.mark.parametrize(
    ("stage", "parameters", "flags", "text"),
    [
        ("smash", "", [], "needs an <output>"),
        ("smash", "<outptu>a</outptu>", [], "did you mean <output>"),
        ("smash", "<output>box.dat</output>", [], "would overwrite the input"),
        ("smash", OUTPUT + "<config>no.yaml</config>", [], "cannot read no.yaml"),
        ("smash", OUTPUT, ["--spread-xy", 0], "spread_xy"),
        ("smash", OUTPUT, ["--hadrons", "urqmd-duke"], "its own particles.txt"),
        ("smash", OUTPUT, ["--decays", "on"], "decays the resonances itself"),
        ("smash", OUTPUT, ["--species", "211,321"], "321"),
        ("duke", OUTPUT, ["--hadrons", "urqmd-iebe"], "would misread species"),
        ("iebe", OUTPUT, ["--hadrons", "s m;$(x)/input/particles.txt"], "misread species 9000221"),
        ("duke", OUTPUT + "<converter>box.dat</converter>", [], "no executable file 'box.dat'"),
    ],
)
def test_refused_before_any_work(particlize, flow, stage, parameters, flags, text):
    assert text in particlize.error(*flow(stage, parameters), *flags)


def test_a_folder_of_the_users_is_not_emptied(particlize, flow, tmp_path):
    (tmp_path / "final.dat.work").mkdir()
    (tmp_path / "final.dat.work" / "thesis.tex").write_text("years")
    assert "in the way" in particlize.error(*flow("duke"))


@pytest.mark.parametrize("stage", ["smash", "duke"])
def test_tables_are_kept_between_runs(particlize, flow, tmp_path, stage):
    for expected in ("table made", "table found"):
        particlize(*flow(stage, KEEP))
        assert expected in (tmp_path / "final.dat.work" / "log.txt").read_text()


def test_the_cascades_seed_follows_the_run(particlize, flow, tmp_path):
    (tmp_path / "more.conf").write_text("cto 16 -1\n")
    words = flow("duke", KEEP + "<config>more.conf</config>")
    flags = [[], ["--seed", 2], ["--surface-index", 1], ["--first-event", 4], []]
    seeds = [particlize.json(*words, *more)["urqmd"]["seed"] for more in flags]
    assert len(set(seeds)) == 4
    assert seeds[0] == seeds[-1]
    config = (tmp_path / "final.dat.work" / "urqmd.conf").read_text()
    assert f"\nrsd {seeds[0]}\n" in config
    assert config.endswith("\ncto 16 -1\nxxx\n")


def is_running(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_the_cascade_ends_with_the_program(particlize, flow, tmp_path, stop):
    words, marker = flow("smash"), tmp_path / "final.dat.work" / "pid"
    with particlize.start(*words, **faulty("smash:hangs")) as process:
        wait_until(marker.exists)
        pid = int(marker.read_text())
        assert "another run is working" in particlize.error(*words)
        process.send_signal(stop)
    wait_until(lambda: not is_running(pid))
    assert not (tmp_path / "final.dat").exists()
    particlize(*words)
    assert not marker.parent.exists()


def test_a_campaign_runs_the_cascade_for_each_surface(particlize, flow, box, tmp_path):
    words = [*flow("smash", "<output>out/{name}.oscar.gz</output>"), "--surfaces", "a.dat,b.dat"]
    box("a.dat"), box("b.dat")
    assert "2 of 2 surfaces" in particlize(*words, status=1, **faulty("smash:fewer")).stderr
    made = particlize.json(*words)["surfaces"]
    assert made[0]["smash"]["seed"] != made[1]["smash"]["seed"]
    assert gzip.decompress((tmp_path / "out" / "b.oscar.gz").read_bytes()).count(b" end ") == 4
    assert particlize.json(*words, **faulty("smash:status"))["kept"] == 2


def test_each_model_of_a_list_has_its_own_cascade(particlize, flow, tmp_path):
    words = flow("smash", "<output>{deltaf}/final.dat</output>")
    summary = particlize.json(*words, "--deltaf", "grad,ptm")
    for model in summary["models"]:
        path = tmp_path / model["deltaf"] / "final.dat"
        rows = [line for line in path.read_text().splitlines() if len(line.split()) == 12]
        assert len(rows) == model["smash"]["hadrons"] == model["hadrons"] > 20
    assert len(summary["models"]) == 2


@pytest.mark.usefixtures("hdf5")
def test_measure_takes_the_final_hadrons(particlize, flow, tmp_path):
    """The stand-in passes every hadron through, and needs no output of its own."""
    words = flow("smash", "", volume=3000)
    path = tmp_path / "flow.xml"
    stage = "<measure> <output>rows.h5</output> </measure> </Afterburner>"
    path.write_text(path.read_text().replace("</Afterburner>", stage))
    (row,) = particlize.json(*words, "-o", "sampled.oscar")["rows"]
    (sampled,) = particlize.json("measure", "--hadron-file", "sampled.oscar")["rows"]
    assert row["selections"] == sampled["selections"]
    assert row["selections"]["pion"]["N"] > 100
    assert not list(tmp_path.glob("*.work"))
    particlize("measure", "box.dat", "--events", 1, "-o", "before.h5")
    assert "cascade=smash against cascade=none" in particlize.error(
        "combine", "rows.h5", "before.h5"
    )
