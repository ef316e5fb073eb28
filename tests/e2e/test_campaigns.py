"""Runs over many surfaces, and their restarts."""

import os
import shutil
import signal

import pytest

SAMPLE = ["sample", "--surfaces", "in/*.dat", "--events", 3, "-o", "out/h.oscar"]


@pytest.fixture
def surfaces(box, tmp_path):
    (tmp_path / "in").mkdir()
    return [box(f"in/ev{n}.dat", dsigma_tau=100) for n in (1, 2, 10)]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def statuses(summary):
    return [surface["status"] for surface in summary["surfaces"]]


def test_each_surface_is_a_run_with_its_own_index(particlize, surfaces, tmp_path):
    summary = particlize.json(*SAMPLE, "--seed", 5, "--surface-index", 10)
    assert [surface["name"] for surface in summary["surfaces"]] == ["ev1", "ev2", "ev10"]
    alone = []
    for index, path in enumerate(surfaces, 10):
        flags = ["--events", 3, "--seed", 5, "--surface-index", index, "-o", "one.oscar"]
        alone.append(particlize.json("sample", path, *flags))
        made = tmp_path / "out" / f"h-{path.stem}.oscar"
        assert made.read_bytes() == (tmp_path / "one.oscar").read_bytes()
    assert len({run["energy"] for run in alone}) == 3
    for key in ("events", "hadrons", "energy"):
        assert summary[key] == pytest.approx(sum(run[key] for run in alone), rel=1e-14)


@pytest.mark.parametrize(
    ("files", "pattern", "output", "expected"),
    [
        (["a/s.dat", "b/s.dat"], "*/s.dat", "o/{name}.oscar", ["a.oscar", "b.oscar"]),
        (["a/s.dat", "b/s.dat"], "b/s.dat, a/s.dat,", "o/", ["a_s.dat", "b_s.dat"]),
        (["a/s.dat", "b/t.dat"], "?/*.dat", "o/h.oscar.gz", ["h-a_s.oscar.gz", "h-b_t.oscar.gz"]),
        (["b0.5/surface.dat", "b0.7/surface.dat"], "b*/", "o/h", ["h-b0.5", "h-b0.7"]),
        (["x[1].dat", "$(y) %s.dat"], "x[1].dat,$(*", "o/{index}/{name}", ["0/x[1]", "1/$(y) %s"]),
    ],
)
def test_names(particlize, box, tmp_path, files, pattern, output, expected):
    for name in files:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        box(name)
    particlize("sample", "--surfaces", pattern, "-o", output)
    assert sorted(name for name in contents(tmp_path / "o") if "campaign" not in name) == expected


def test_a_restart_keeps_what_is_complete_and_the_seed(particlize, surfaces, tmp_path):
    first = particlize.json(*SAMPLE, "--yields", 211)
    whole, dates = contents(tmp_path / "out"), particlize.files()
    again = particlize.json(*SAMPLE, "--yields", 211, "--threads", 1)
    assert statuses(again) == ["kept"] * 3
    assert particlize.files() == dates
    for key in ("seed", "hadrons", "energy"):
        assert again[key] == first[key]
    assert again["surfaces"][1]["species"] == first["surfaces"][1]["species"]

    (tmp_path / "out" / "h-ev1.oscar").unlink()
    os.truncate(tmp_path / "out" / "h-ev10.oscar", 5000)
    assert statuses(particlize.json(*SAMPLE, "--yields", 211)) == ["made", "kept", "made"]
    assert contents(tmp_path / "out") == whole

    (tmp_path / "out" / "h-ev1.oscar").write_bytes(whole["h-ev1.oscar"].replace(b"1", b"2"))
    record = tmp_path / "out" / "h.oscar.campaign" / "ev2.done"
    os.truncate(record, record.stat().st_size - 9)
    assert statuses(particlize.json(*SAMPLE, "--yields", 211)) == ["made", "made", "kept"]
    assert contents(tmp_path / "out") == whole


@pytest.mark.parametrize(
    "change",
    [["--seed", 2], ["--events", 4], ["--deltaf", "grad"], ["--output-format", "hepmc3"]],
)
def test_other_settings_make_everything_anew(particlize, surfaces, change):
    particlize(*SAMPLE, "--seed", 1)
    assert statuses(particlize.json(*SAMPLE, *change)) == ["made"] * 3


def test_a_changed_surface_is_made_anew(particlize, surfaces, box):
    particlize(*SAMPLE)
    box("in/ev2.dat", dsigma_tau=200)
    assert statuses(particlize.json(*SAMPLE)) == ["kept", "made", "kept"]


def test_failures_are_recorded_and_tried_again(particlize, surfaces, box, tmp_path):
    box("in/ev2.dat", T="nan")
    words = ["sample", "--surfaces", "in/*.dat,lost.dat", "-o", "out/h.oscar"]
    summary = particlize.json(*words, status=1)
    assert statuses(summary) == ["made", "failed", "made", "failed"]
    records = tmp_path / "out" / "h.oscar.campaign"
    assert "in/ev2.dat:3" in summary["surfaces"][1]["error"]
    assert "in/ev2.dat:3" in (records / "ev2.failed").read_text()
    assert "2 of 4 surfaces failed" in particlize(*words, status=1).stderr
    assert not (tmp_path / "out" / "h-ev2.oscar").exists()

    box("in/ev2.dat"), box("lost.dat")
    assert statuses(particlize.json(*words)) == ["kept", "made", "kept", "made"]
    assert not list(records.glob("*.failed"))


@pytest.mark.parametrize(
    ("stop", "output"),
    [(signal.SIGKILL, "h.oscar"), (signal.SIGKILL, "h.h5"), (signal.SIGTERM, "h.oscar")],
)
def test_a_killed_campaign_ends_as_an_unbroken_one(particlize, box, tmp_path, stop, output):
    for n in range(8):
        box(f"s{n}.dat")
    words = ["sample", "--surfaces", "s*.dat", "--events", 40, "-o", f"out/{output}"]
    if output == "h.h5":
        trial = particlize.start("sample", "s0.dat", "-o", output)
        trial.communicate()
        if trial.returncode:
            pytest.skip("this build has no HDF5")
    # A pipe in the place of a surface holds the campaign there, with its output open.
    held = tmp_path / "s4.dat"
    held.rename(tmp_path / "aside")
    os.mkfifo(held)
    with particlize.start(*words) as process, held.open("w"):
        process.send_signal(stop)
        process.wait()
    (tmp_path / "aside").rename(held)

    summary = particlize.json(*words)
    assert statuses(summary) == ["kept"] * 4 + ["made"] * 4
    restarted = contents(tmp_path / "out")
    shutil.rmtree(tmp_path / "out")
    particlize(*words, "--seed", summary["seed"])
    assert restarted == contents(tmp_path / "out")


def test_a_workflows_paths_start_at_its_file(particlize, box, tmp_path):
    folder = tmp_path / "a,[b]"
    folder.mkdir()
    box("a,[b]/s1.dat"), box("a,[b]/t.dat")
    (folder / "flow.xml").write_text(
        """<workflow> <Hydro> <surface_file> <surfaces>s*.dat,
          t.dat</surfaces> </surface_file> </Hydro>
        <SoftParticlization> <particlize/> </SoftParticlization>
        <Afterburner> <file> <output>h.oscar</output> </file>
          <file> <output>mc/{name}.hepmc</output> </file> </Afterburner> </workflow>"""
    )
    particlize("run", folder / "flow.xml")
    assert {"h-s1.oscar", "h-t.oscar", "mc/s1.hepmc", "mc/t.hepmc"} < set(contents(folder))
    (folder / "mc" / "t.hepmc").unlink()
    assert statuses(particlize.json("run", "flow.xml", cwd=folder)) == ["kept", "made"]


def test_without_an_output_nothing_is_written(particlize, surfaces):
    before = particlize.files()
    assert particlize.json("sample", "--surfaces", "in/*")["made"] == 3
    assert particlize.files() == before


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["--surfaces", "no/*.dat"], 1, "nothing matches no/*.dat"),
        (["--surfaces", ","], 1, "the list is empty"),
        (["--surfaces", "in/*,in/ev1.dat"], 1, "in/ev1.dat is named twice"),
        (["--surfaces", "in/ev1.dat", "in/ev2.dat"], 2, "put a pattern in quotes"),
        (["--surfaces", "in/*", "-o", "-"], 1, "a file for each surface"),
        (["--surfaces", "in/*", "-o", "in/h.oscar"], 1, "would count as one of the surfaces"),
        (["--surfaces", "in/ev10.dat,in/ev2.dat", "-o", "in/ev{index}0.dat"], 1, "in/ev10.dat"),
        (["--surfaces", "in/*", "-o", "x/{nam}.oscar"], 1, "did you mean {name}?"),
        (["--surfaces", "in/*", "-o", "{name}/{Index}"], 1, "did you mean {index}?"),
        (["--surfaces", "in/*", "-o", "x/{name.oscar"], 1, "did you mean {name}?"),
        (["--surfaces", "in/*", "--histograms", "{surface}"], 1, "use {name} or {index}"),
        (["--surfaces", "in/*", "--surface-index", 2**32 - 2], 1, "too high"),
        (["--surfaces", "in/*", "--species", 12345, "--json"], 1, "12345"),
    ],
)
def test_refused(particlize, surfaces, words, status, text):
    assert particlize.error("sample", *words, status=status).count(text) == 1


@pytest.mark.parametrize(
    ("pattern", "folder"),
    [
        ("in/*.dat", "HERE/in"),
        ("in/*.dat", "in/../in"),
        ("in/*.dat", "new/./../in/"),
        ("in/*.dat", "link"),
        ("HERE/in/*.dat", "in"),
        ("link/../link/ev*.dat", "in"),
        ("l*/*.dat", "HERE/link"),
        ("i*/*.dat", "link"),
    ],
)
def test_an_output_among_the_surfaces_in_any_spelling(
    particlize, surfaces, tmp_path, pattern, folder
):
    (tmp_path / "link").symlink_to("in")
    pattern, folder = (text.replace("HERE", str(tmp_path)) for text in (pattern, folder))
    words = ["sample", "--surfaces", pattern, "-o"]
    assert "would count as one" in particlize.error(*words, folder + "/{name}.out.dat")
    particlize(*words, folder + "/{name}.oscar")
    assert particlize.json(*words, folder + "/{name}.oscar")["kept"] == 3


def test_hadrons_go_into_a_folder_that_exists(particlize, surfaces, tmp_path):
    (tmp_path / "outd").mkdir()
    words = ["sample", "--surfaces", "in/*", "-o"]
    particlize(*words, "outd")
    assert sorted(os.listdir(tmp_path / "outd")) == ["all.campaign", "ev1", "ev10", "ev2"]
    assert particlize.json(*words, "outd/")["kept"] == 3


def test_braces_in_the_folder_of_a_workflow_are_text(particlize, box, tmp_path):
    (tmp_path / "{a}").mkdir()
    box("{a}/s.dat")
    (tmp_path / "{a}" / "flow.xml").write_text(
        "<workflow><Hydro><surface_file><surfaces>*.dat</surfaces></surface_file></Hydro>"
        "<SoftParticlization><particlize><output>{name}.oscar</output></particlize>"
        "</SoftParticlization></workflow>"
    )
    particlize("run", "{a}/flow.xml")
    assert (tmp_path / "{a}" / "s.oscar").exists()


def test_a_failure_names_the_older_outputs(particlize, surfaces, box, tmp_path):
    words = [*SAMPLE, "--histograms", "t/"]
    box("in/ev1.dat", T="nan")
    assert "earlier run" not in particlize(*words, status=1).stderr
    older = (tmp_path / "out" / "h-ev2.oscar").read_bytes()
    box("in/ev2.dat", T="nan")
    note = "; left from an earlier run: out/h-ev2.oscar, t/ev2\n"
    for _ in range(2):
        said = particlize(*words, "--deltaf", "grad", status=1).stderr
        assert note in said and said.count("earlier run") == 1
        assert (tmp_path / "out" / "h.oscar.campaign" / "ev2.failed").read_text().endswith(note)
    assert (tmp_path / "out" / "h-ev2.oscar").read_bytes() == older


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("spectra", ["-o"]),
        ("validate", ["--seed", 1, "--events", 3000, "--species", 211, "-o"]),
        ("sample", ["--seed", 1, "--events", 9, "--histograms"]),
    ],
)
def test_folders_of_tables(particlize, surfaces, tmp_path, command, flags):
    words = [command, "--surfaces", "in/*", *flags, "out/"]
    particlize(*words)
    index = [] if command == "spectra" else ["--surface-index", 1]
    particlize(command, surfaces[1], *index, *flags, "one")
    assert contents(tmp_path / "out" / "ev2") == contents(tmp_path / "one") != {}

    (tmp_path / "out" / "ev2" / "dN_dy.tsv").unlink()
    assert statuses(particlize.json(*words)) == ["kept", "made", "kept"]
    assert statuses(particlize.json(*words, "--pt", "0:2:4")) == ["made"] * 3


def test_a_kept_disagreement_still_counts(particlize, surfaces, tmp_path):
    words = ["validate", "--surfaces", "in/ev1.dat", "--seed", 1, "--events", 3000, "-o", "v"]
    assert particlize.json(*words)["passed"]
    record = tmp_path / "v.campaign" / "ev1.done"
    record.write_text(record.read_text().replace('"passed": true', '"passed": false'))
    summary = particlize.json(*words, status=3)
    assert (summary["kept"], summary["passed"]) == (1, False)


@pytest.mark.parametrize("models", ["ptm", "grad,ptm"])
def test_threads_take_whole_surfaces_and_change_nothing(particlize, box, tmp_path, models):
    for n in range(13):
        box(f"s{n}.dat", dsigma_tau=20 + 10 * n, T="nan" if n == 5 else 0.15)
    words = ["sample", "--surfaces", "s*", "--seed", -1, "--yields", 211, "--deltaf", models]
    words += ["-o", "out/h.oscar.gz", "--json"]
    results = []
    for threads in (1, 3):
        run = particlize(*words, "--threads", threads, status=1)
        assert '"threads": 1,' in run.stdout and '"threads": 3,' not in run.stdout
        lines = [line for line in run.stdout.splitlines() if "second" not in line]
        warnings = sorted(line for line in run.stderr.splitlines() if "warning" in line)
        assert run.stderr.count("read as the native format") == 1 and len(warnings) > 12
        results.append((lines, warnings, contents(tmp_path / "out")))
        shutil.rmtree(tmp_path / "out")
    assert results[0] == results[1]


def test_a_bad_setting_stops_all_threads(particlize, box):
    for n in range(8):
        box(f"s{n}.dat")
    said = particlize.error(
        "sample", "--surfaces", "s*", "--threads=2", "--species=12345", "--json"
    )
    assert said.count("12345") == 1


def test_yields_are_averaged_over_surfaces(particlize, box):
    """The small surface gets more events, which must not give it more weight."""
    box("s1.dat", dsigma_tau=100, T=0.12), box("s2.dat")
    words = ["sample", "--surfaces", "s*", "--seed", 1, "--min-hadrons", 2000, "--yields=211,2212"]
    summary = particlize.json(*words)
    assert summary["surfaces"][0]["events"] > 10 * summary["surfaces"][1]["events"]
    for i, whole in enumerate(summary["species"]):
        parts = [surface["species"][i] for surface in summary["surfaces"]]
        total = sum(part["dN_dy"] for part in parts)
        assert whole == {
            "pdg": (211, 2212)[i],
            "count": sum(part["count"] for part in parts),
            "dN_dy": pytest.approx(total / 2),
            "mean_pT": pytest.approx(sum(p["dN_dy"] * (p["mean_pT"] or 0) for p in parts) / total),
        }
    assert f" {summary['species'][1]['dN_dy']:.5g} " in particlize(*words).stderr
    both = particlize.json(*words, "--deltaf", "grad,ptm")
    assert both["models"][1] == {"deltaf": "ptm", "species": summary["species"]}
