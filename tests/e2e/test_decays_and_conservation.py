"""Decays, widths and conservation through the program."""

import json
import math
from collections import Counter

import pytest


def events(text):
    blocks = (block.splitlines()[1:] for block in text.split("# event")[1::2])
    return [[row.split() for row in block] for block in blocks]


def test_every_event_has_the_reported_charge(particlize, box, tmp_path):
    flags = ["--conserve", "charges", "--decays", "on", "--net-q", -7, "--events", 20, "--seed", 1]
    summary = particlize.json("sample", box(mu_B=0.3), *flags, "-o", "a.oscar")
    assert summary["net_charges"]["Q"] == -7
    assert summary["net_charges"]["B"] > 100
    written = events((tmp_path / "a.oscar").read_text())
    assert [sum(int(row[11]) for row in event) for event in written] == [-7] * 20


def test_lists_choose_what_decays(particlize, box):
    def codes(*flags):
        words = ["sample", box(), "--decays", "on", "--events", 20, "--seed", 1, "-o", "-", *flags]
        return Counter(int(row[9]) for event in events(particlize(*words).stdout) for row in event)

    strong, chosen = codes(), codes("--keep-stable", 333, "--force-decay", "221,3212")
    assert strong[333] == strong[113] == chosen[221] == chosen[-3212] == 0
    assert min(strong[221], strong[3212], chosen[333]) > 0
    assert chosen[22] > strong[22]


def test_yields_count_final_hadrons(particlize, box):
    flags = ["--yields", 211, "--events", 200, "--seed", 1]
    primary, final = (
        particlize.json("sample", box(), *flags, "--decays", decays) for decays in ("off", "on")
    )
    assert final["energy"] == pytest.approx(primary["energy"], rel=1e-12)
    assert final["species"][0]["count"] > 2 * primary["species"][0]["count"]


def test_decays_leave_the_primaries_as_they_are(particlize, box):
    words = ["sample", box(dsigma_tau=3e4), "--events", 3, "--seed", 1, "-o", "-"]
    primaries = events(particlize(*words).stdout)
    assert events(particlize(*words, "--decays", "on", "--keep-stable", "all").stdout) == primaries
    assert min(map(len, primaries)) > 5000


@pytest.mark.parametrize(
    ("species", "decays", "warned"),
    [("211", "on", True), ("211", "off", False), ("all", "on", False), ("113", "on", False)],
)
def test_missing_feed_down_draws_a_warning(particlize, box, species, decays, warned):
    stderr = particlize("sample", box(), "--species", species, "--decays", decays).stderr
    assert ("pi+ lacks the feed-down" in stderr) == ("warning" in stderr) == warned


def test_yields_after_decays_do_not_depend_on_the_window(particlize, reference):
    words = ["sample", reference / "small_surface.dat", "--decays", "on", "--yields", 211]
    words += ["--min-hadrons", 2e5, "--seed", 1, "--output-format", "none", "--json"]
    runs = [particlize(*words, "--y-max", y_max) for y_max in (0.2, 3)]
    assert "no decay products enter from beyond |y| = 0.2" in runs[0].stderr
    narrow, wide = (json.loads(run.stdout)["species"][0] for run in runs)
    # No resonance leaves more than a few pi+, which bounds the variance by twice Poisson's.
    error = math.sqrt(2 / narrow["count"] + 2 / wide["count"])
    assert narrow["dN_dy"] == pytest.approx(wide["dN_dy"], rel=4 * error)


@pytest.mark.parametrize("name", ["a.oscar1997a", "a.urqmd-duke"])
def test_urqmd_gets_no_decay_products(particlize, box, name):
    words = ["sample", box(), "--species", 221, "--decays", "on", "-o", name]
    assert "set decays = off" in particlize.error(*words)


def test_settings_that_do_nothing_draw_a_warning(particlize, box):
    stderr = particlize("sample", box(), "--net-b", 3, "--keep-stable", 333, "--json").stderr
    assert "without conserve" in stderr
    assert "without decays" in stderr


def test_a_workflow_that_disagrees_exits_with_3(particlize, box, tmp_path):
    """The record of a finished campaign stands in for a faulty sampler."""
    (tmp_path / "flow.xml").write_text(
        """<workflow> <Hydro> <surface_file> <surfaces>box.dat</surfaces> </surface_file> </Hydro>
        <SoftParticlization> <validate>
          <events>3000</events> <seed>1</seed> <output>v</output>
        </validate> </SoftParticlization> </workflow>"""
    )
    box()
    particlize("run", "flow.xml", "--quadrature", "fast")
    record = tmp_path / "v.campaign" / "box.done"
    record.write_text(record.read_text().replace('"passed": true', '"passed": false'))
    particlize("run", "flow.xml", "--quadrature", "fast", status=3)


def test_a_real_surface_s_own_charges_can_be_conserved(particlize, shared):
    words = ["sample", shared / "surfaces/music_auau19_3d_baryon.bin", "--conserve", "charges"]
    run = particlize(*words, "--net-b", "surface", "--json", "-q")
    assert "the surface carries 225.7, 2.1 and" in run.stderr
    assert json.loads(run.stdout)["net_charges"]["B"] == 226


def test_a_workflow_conserves_four_momentum_in_patches(particlize, box, tmp_path):
    (tmp_path / "flow.xml").write_text(
        """<workflow> <Hydro> <surface_file> <path>box.dat</path> </surface_file> </Hydro>
        <SoftParticlization> <particlize>
          <conserve>all</conserve> <patch_energy>25</patch_energy> <decays>on</decays>
          <events>5</events> <seed>1</seed> <output>a.oscar</output>
        </particlize> </SoftParticlization> </workflow>"""
    )
    box(mu_B=0.3)
    summary = particlize.json("run", "flow.xml")
    assert summary["patches"] == round(summary["net_momentum"][0] / 25)
    assert summary["patch_steps"] == math.ceil(8 / summary["patch_acceptance"])
    written = events((tmp_path / "a.oscar").read_text())
    for event in written:
        sums = [sum(float(row[column]) for row in event) for column in range(5, 9)]
        assert sums == pytest.approx(summary["net_momentum"], abs=1e-5)
    assert len(written) == 5


@pytest.mark.parametrize("law", [["all", "--patch-energy", 20], ["pairs"]])
def test_measure_sees_the_conserved_charge(particlize, box, tmp_path, law):
    (tmp_path / "net.xml").write_text(
        '<analysis> <selection name="net" particles="all" net="charge"/> </analysis>'
    )
    flags = ["--analysis", "net.xml", "--events", 50, "--seed", 1, "--conserve", *law]
    [selections] = (row["selections"] for row in particlize.json("measure", box(), *flags)["rows"])
    assert selections["net"]["N"] > 10000
    assert selections["net"]["powers"] == [0] * 6
