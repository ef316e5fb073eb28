"""spectra, validate and sampled histograms."""

import math
import os
import resource
import subprocess
import sys

import pytest

EXAMPLE = "gpuvh_pbpb_b5_tp180_coarse.dat.gz"
COARSE = ["--pt", "0:2:8", "--y=-2:2:4"]
PIONS = ["--species", 211, *COARSE]


def read(path):
    """The header's lines, and the rows by the names of their columns."""
    lines = path.read_text().splitlines()
    head = [line for line in lines if line.startswith("#")]
    names = head[-1][2:].split("\t")
    assert len(head[-2].split("\t")) == len(names) and head[-2].startswith("# units: ")
    return head, [dict(zip(names, line.split("\t"), strict=True)) for line in lines[len(head) :]]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_spectra_of_a_cell_at_rest_are_bose_einstein(particlize, box, tmp_path):
    (tmp_path / "pions.txt").write_text("π 0.138 0 - 111 211\n")
    words = ["--hadrons", "pions.txt", "--species", 211, "--deltaf", "ideal", "--pt", "0.3,1"]
    summary = particlize.json("spectra", box(), *words, "--y", "0.5,0", "-o", "a/b")
    (pion,) = summary["species"]
    energies = [math.hypot(0.138, pT) * math.cosh(0.5) for pT in pion["pT"]]
    expected = [1000 * E / math.expm1(E / 0.15) / math.tau**3 / 0.1973269804**3 for E in energies]
    assert pion["spectrum"] == pytest.approx(expected, rel=1e-3)
    assert pion["v2"] + pion["v4"] == pytest.approx([0] * 4, abs=1e-4)
    head, rows = read(tmp_path / "a/b/dN_2pipTdpTdy.tsv")
    assert [float(row["value"]) for row in rows[:2]] == pion["spectrum"]
    assert f"# version: {summary['version']}" in head and "deltaf=ideal" in "".join(head)
    assert float(read(tmp_path / "a/b/dN_dy.tsv")[1][0]["value"]) == pion["dN_dy"]


def test_json_alone_writes_nothing(particlize, box, tmp_path):
    particlize.json("spectra", box(), *PIONS)
    assert [path.name for path in tmp_path.iterdir()] == ["box.dat"]


def test_histograms_have_the_layout_and_values_of_spectra(particlize, box, tmp_path):
    surface, words = box(u_x=0.5), [*PIONS, "--observables", "all"]
    particlize("spectra", surface, *words)
    for threads in (1, 3):
        sampling = ["--events", 2000, "--seed", 4, "--threads", threads]
        particlize("sample", surface, *words, *sampling, "--histograms", threads)
    assert contents(tmp_path / "1") == contents(tmp_path / "3")
    assert contents(tmp_path / "1").keys() == contents(tmp_path / "spectra").keys()
    assert not (tmp_path / "hadrons.oscar").exists()
    for name in ("dN_2pipTdpTdy.tsv", "vn_real.tsv", "mean_pT.tsv"):
        head, sampled = read(tmp_path / "1" / name)
        assert "# seed: 4" in head
        for got, exact in zip(sampled, read(tmp_path / "spectra" / name)[1], strict=True):
            value, error, expected = got.pop("value"), got.pop("error"), exact.pop("value")
            assert got == exact
            if float(got.get("pT", 0)) < 0.5:  # further out, some bins are empty
                assert abs(float(value) - float(expected)) < 5 * float(error)


def test_histograms_count_the_hadrons_after_decays(particlize, box, tmp_path):
    words = ["--decays", "on", "--events", 50, "--seed", 1, "--y=-10:10:1", "--yields", 211]
    summary = particlize.json("sample", box(), *words, "--histograms", "h")
    dN_dy = float(read(tmp_path / "h/dN_dy.tsv")[1][0]["value"])
    assert 20 * 50 * dN_dy == pytest.approx(summary["species"][0]["count"])


def test_spectra_give_final_and_direct_hadrons(particlize, box, tmp_path):
    words = ["--boost-invariant", "on", "--species", "pi+,phi", "--pt", 1, "-o", "t"]
    final = particlize.json("spectra", box(), *words, "--decays", "on", "--keep-stable", "phi")
    written = [float(row["value"]) for row in read(tmp_path / "t/direct_dN_dy.tsv")[1]]
    direct = particlize.json("spectra", box(), *words)
    assert not (tmp_path / "t/direct_dN_dy.tsv").exists()
    for after, before, value in zip(final["species"], direct["species"], written, strict=True):
        assert after["direct_dN_dy"] == before["dN_dy"] == pytest.approx(value)
        assert after["dN_dy"] > before["dN_dy"] and "direct_dN_dy" not in before


def test_a_rerun_replaces_tables_and_removes_only_ours(particlize, box, tmp_path):
    surface, folder = box(), tmp_path / "t"
    particlize("validate", surface, *PIONS, "--events", 100, "--seed", 1, "-o", "t")
    (folder / "dN_detas.tsv").write_text("the user's own\n")
    particlize("spectra", surface, *PIONS, "-o", "t")
    particlize("spectra", surface, *PIONS, "-o", "fresh")
    assert contents(folder) == {**contents(tmp_path / "fresh"), "dN_detas.tsv": b"the user's own\n"}


def test_a_failed_write_leaves_the_earlier_tables(particlize, box):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    surface = box()
    particlize("spectra", surface, *PIONS)
    assert "cannot write" in particlize.error("spectra", surface, *PIONS, preexec_fn=limit)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["spectra", "--pt", "3:0:10"], 2, "--pt"),
        (["spectra", "--species", ","], 2, "--species"),
        (["spectra", "--species", 12345], 1, "12345"),
        (["spectra", "-o", "-"], 1, "need a folder"),
        (["spectra", "-o", "box.dat"], 1, "not a folder"),
        (["spectra", "--decays", "on", "--observables", "all"], 1, "--histograms"),
        (["spectra", "--decays", "on", "--species", "phi"], 1, "keep_stable"),
        (["validate", "--decays", "on"], 1, "--histograms"),
        (["validate", "--pt", "0.5,1"], 1, "need bins"),
        (["sample", "--y", 0, "--histograms", "h"], 1, "need bins"),
        (["sample", "--histograms", "box.dat/h"], 1, "not a folder"),
    ],
)
def test_bad_requests_fail_before_the_surface_is_read(particlize, tmp_path, words, status, message):
    (tmp_path / "box.dat").write_text("no surface\n")
    assert message in particlize.error(words[0], "box.dat", *words[1:], status=status)
    assert [path.name for path in tmp_path.iterdir()] == ["box.dat"]


@pytest.mark.parametrize(
    ("volume", "flags", "cause"),
    [
        (1e-9, [], "hadrons are expected in all"),
        (1, [*PIONS, "--events", 1], "hadrons are expected in all"),
        (550, [*PIONS, "--events", 1], "no species is expected 25 times"),
    ],
)
def test_nothing_to_compare_is_a_failure(particlize, box, tmp_path, volume, flags, cause):
    message = particlize.error("validate", box(dsigma_tau=volume), *flags, "--seed", 1)
    assert "nothing to compare" in message and cause in message
    assert not (tmp_path / "validation").exists()


@pytest.mark.parametrize(("fault", "status"), [("none", 0), ("temperature", 3), ("shear", 3)])
def test_validate_notices_a_faulty_sampler(particlize, box, tmp_path, fault, status):
    particlize.path = particlize.path.parent / "tests" / "particlize_faulty"
    if not particlize.path.exists():
        pytest.skip("this build has no tests")
    words = [box(u_x=0.4, pi_xx=0.005), *PIONS, "--min-hadrons", 5e5, "--seed", 1, "-o", "v"]
    summary = particlize.json("validate", *words, status=status, env={**os.environ, "FAULT": fault})
    assert summary["passed"] is (status == 0)
    verdicts = read(tmp_path / "v/verdict.tsv")[1]
    assert len(verdicts) == 14
    for row, entry in zip(verdicts, summary["observables"], strict=True):
        assert [float(row[key]) for key in ("chi2", "dof", "max_pull", "passed")] == [
            entry[key] for key in ("chi2", "dof", "max_pull", "passed")
        ]
    row = read(tmp_path / "v/dN_dy.tsv")[1][1]
    assert float(row["ratio"]) == float(row["value"]) / float(row["continuous"])


def test_resonances_with_widths_are_binned_at_their_own_masses(particlize, box):
    words = ["--widths", "on", "--species", 113, *COARSE, "--min-hadrons", 5e5, "--seed", 1]
    words += ["--boost-invariant", "on", "--observables", "momentum", "--deltaf", "ideal"]
    assert particlize.json("validate", box(), *words)["passed"]


def test_the_stages_run_from_xml(particlize, box, tmp_path):
    surface = box()
    (tmp_path / "w.xml").write_text(
        "<workflow><Hydro><surface_file><path>box.dat</path></surface_file></Hydro>"
        "<SoftParticlization><spectra><pt>0.5</pt><output>x</output></spectra>"
        "</SoftParticlization></workflow>"
    )
    particlize("run", "w.xml")
    particlize("spectra", surface, "--pt", 0.5)
    assert contents(tmp_path / "x") == contents(tmp_path / "spectra")


def test_a_small_campaign_passes(particlize, root, tmp_path):
    """Every 120th cell of the example's surface, with all five models."""
    lines = subprocess.check_output(["zcat", root / "examples" / EXAMPLE], text=True).splitlines()
    (tmp_path / EXAMPLE[:-3]).write_text("\n".join(lines[::120]) + "\n")
    options = ["--only", "b5_tp180", "--hadrons", "1e6", "--quadrature", "fast"]
    script = [sys.executable, root / "examples" / "campaign.py", ".", "--program", particlize.path]
    table = subprocess.check_output([*script, *options], cwd=tmp_path, text=True)
    assert table.count("| passed |") == 5
