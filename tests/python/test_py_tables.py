"""Histograms, campaigns and tables as columns, and the gases that a session keeps."""

import gzip
import shutil

import numpy as np
import pytest

import particlize
from particlize import _gas

BOX = {"tau": 10, "dsigma_tau": 300, "T": 0.15}
BINS = {"pt": "0:2:4", "y": "-1:1:2"}


def test_histograms_count_the_hadrons_that_sample_gives(small):
    settings = {"events": 20, "seed": 2, "decays": True, "feed_down": "alice", "y_max": 3}
    result = particlize.histograms(small, report=["pi+", "pbar"], **BINS, **settings)
    hadrons = np.concatenate(list(particlize.sample(small, **settings)))
    assert list(result) == [211, -2212] and result.feed_down == "alice"
    columns = result.columns("dN_dy")
    assert list(columns) == ["pdg", "y", "y_low", "y_high", "value", "error"]
    for pdg, _, low, high, value, error in zip(*columns.values(), strict=True):
        chosen = hadrons[hadrons["pdg"] == pdg]
        y = np.arctanh(chosen["pz"] / chosen["E"])
        count = np.count_nonzero((y >= low) & (y < high))
        assert count > 0 and (value, error) == pytest.approx((count / 20, count**0.5 / 20))


def test_a_list_of_models_gives_a_dict(small):
    for function, settings in (
        (particlize.spectra, BINS),
        (particlize.histograms, {**BINS, "seed": 1, "events": 3}),
    ):
        both = function(small, deltaf=["14-moment", "ptm"], **settings)
        assert list(both) == ["grad", "ptm"]
        for name, result in both.items():
            alone = function(small, deltaf=name, **settings)
            assert set(result.summary) == set(alone.summary)
            assert np.array_equal(result[211]["dN_dy"].values, alone[211]["dN_dy"].values)
        assert list(function(small, deltaf=["ce"], **settings)) == ["chapman-enskog"]
    with pytest.raises(ValueError, match="deltaf is a list"):
        particlize.Sampler(small, deltaf=["grad", "ptm"])


def test_files_and_results_have_the_same_columns(small, tmp_path):
    result = particlize.histograms(small, histograms=tmp_path, events=5, seed=9, **BINS)
    for name, table in result[211].items():
        read, held = particlize.read_table(tmp_path / f"{name}.tsv"), result.columns(name)
        assert list(read) == list(held) and read["pdg"].dtype.kind == "i"
        for key, column in held.items():
            np.testing.assert_allclose(read[key], column, rtol=1e-5, atol=1e-12)
        assert (read.header["table"], read.header["formula"]) == (name, table.formula)
        assert read.header["seed"] == "9" and read.units.get("value", "") == table.unit

    particlize.validate(small, species=211, min_hadrons=1e4, seed=1, output=tmp_path, **BINS)
    packed = tmp_path / "verdict.gz"
    packed.write_bytes(gzip.compress((tmp_path / "verdict.tsv").read_bytes()))
    verdict = particlize.read_table(packed)
    assert "dN_dy" in verdict["observable"] and verdict["passed"].all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n", "no line names its columns"),
        ("# pdg\tvalue\n211\t1\n211\n", "t.tsv:3: expected 2 fields"),
        ("# pdg\tvalue\n211\t1x\n", "t.tsv:2: value is '1x'"),
        ("# pdg\tvalue\n211\t1.2", "cut short"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, text, message):
    (tmp_path / "t.tsv").write_text(text)
    with pytest.raises(ValueError, match=message):
        particlize.read_table(tmp_path / "t.tsv")


def test_a_campaign_has_a_row_for_each_surface_model_and_species(small, tmp_path):
    for name in "ac":
        shutil.copy(small, tmp_path / f"{name}.dat")
    (tmp_path / "b.dat").write_text("not a surface\n")
    settings = {"deltaf": ["grad", "ptm"], "yields": ["pi+", "p"], "seed": 4, "events": 2}
    with pytest.warns(particlize.ParticlizeWarning) as caught:
        columns = particlize.campaign(tmp_path / "*.dat", **settings).columns()
    assert "1 of 3 surfaces failed" in str(caught[-1].message)
    assert "".join(columns["name"]) == "aaaabcccc"
    assert columns["status"][4] == "failed" and np.isnan(columns["dN_dy"][4])
    assert columns["deltaf"][-1] == "ptm" and columns["pdg"][-1] == 2212
    hadrons = particlize.sample(small, deltaf="ptm", seed=4, events=2, surface_index=2)
    assert columns["count"][-1] == sum(np.sum(event["pdg"] == 2212) for event in hadrons)

    words = [tmp_path / "a.dat", tmp_path / "c.dat"], "spectra"
    for made in (2, 0):
        result = particlize.campaign(*words, output=tmp_path / "out" / "{name}", pt=1)
        assert result["made"] == made
        written = particlize.read_table(tmp_path / "out" / "c" / "dN_dy.tsv")["value"]
        np.testing.assert_allclose(result.columns()["dN_dy"][3:], written, rtol=1e-5)


def test_a_session_keeps_a_gas_until_its_table_changes(tmp_path):
    def pions(**settings):
        result = particlize.spectra(BOX, species=211, pt=1, hadrons=table, **settings)
        return result[211]["dN_dy"].values[0], list(_gas._recent.values())[-1][0]

    table = tmp_path / "pdg.dat"
    table.write_text("211 pi+ 0.138 0 1 0 0 0 0 3 1 0\n")
    light, gas = pions()
    assert pions(deltaf="grad")[1] is gas
    particlize.Sampler(BOX, hadrons=table)
    assert list(_gas._recent.values())[-1][0] is gas
    table.write_text("211 pi+ 0.238 0 1 0 0 0 0 3 1 0\n")
    heavy, other = pions()
    assert other is not gas and heavy < 0.8 * light
