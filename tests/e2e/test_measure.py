"""The commands measure and combine."""

import gzip
import json
import math
import os

import h5py
import numpy as np
import pytest
from scipy import integrate, special
from test_jobs import hdf5  # noqa: F401 (a fixture)

needs_hdf5 = pytest.mark.usefixtures("hdf5")

SELECTIONS = """<analysis>
  <selection name="charged" particles="charged" eta="-0.5:0.5"/>
  <selection name="all" particles="all" y="-0.3:1.2" eta="0:9" net="charge"/>
  <selection name="pions" particles="pi+, -211" y="-0.5:0.5" pt="0.2:2:3" reference="flow"/>
  <selection name="flow" particles="charged" eta="-0.8:0.8" pt="0.5:5"/>
  <selection name="neutral" particles="photon,K_S" eta="-1:1"/>
  <selection name="net" particles="2212,-2212,3122" net="baryon" y="-0.5:0.5"/>
</analysis>"""


@pytest.fixture
def surface(reference):
    return reference / "gpuvh_pbpb_b5_tp180_sub300.dat"


@pytest.fixture
def analysis(tmp_path):
    def write(text=SELECTIONS):
        (tmp_path / "mine.xml").write_text(text)
        return "--analysis", "mine.xml"

    return write


def numbers(value):
    """All the numbers in a tree of JSON, with NaN for null."""
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return [number for part in parts for number in numbers(part)]
    return [math.nan if value is None else value]


def sums_by_numpy(path):
    with h5py.File(path) as file:
        h, counts = file["hadrons"][:], file["events"]["count"].astype(int)
    event = np.repeat(np.arange(len(counts)), counts)
    pT, phi, pdg = np.hypot(h["px"], h["py"]), np.arctan2(h["py"], h["px"]), h["pdg"]
    y, eta = np.arctanh(h["pz"] / h["E"]), np.arcsinh(h["pz"] / pT)
    charged = (h["charge"] != 0) & ~np.isin(abs(pdg), [11, 13])
    flow = charged & (abs(eta) < 0.8) & (pT >= 0.5) & (pT < 5)

    def sums(chosen, weight=1, reference=None):
        n = np.bincount(event, chosen * weight, len(counts))
        Q = np.exp(1j * np.outer(np.arange(1, 9), phi[chosen])).sum(axis=1)
        return {
            "N": chosen.sum(),
            "sum_pT": pT[chosen].sum(),
            "sum_pT2": (pT[chosen] ** 2).sum(),
            "sum_ET": (h["E"] / np.cosh(eta))[chosen].sum(),
            "Q": [[q.real, q.imag] for q in Q],
            "powers": [(n**k).sum() for k in range(1, 7)],
            **({} if reference is None else {"shared": (chosen & reference).sum()}),
        }

    pions = (abs(pdg) == 211) & (abs(y) < 0.5)
    bins = np.digitize(pT, [0.2, 0.8, 1.4, 2]) - 1
    return {
        "charged": sums(charged & (abs(eta) < 0.5)),
        "all": sums((y < 1.2) & (eta >= 0) & (eta < 9), h["charge"]),
        **{f"pions/{i}": sums(pions & (bins == i), reference=flow) for i in range(3)},
        "flow": sums(flow),
        "neutral": sums(np.isin(pdg, [22, 310]) & (abs(eta) < 1)),
        "net": sums(np.isin(pdg, [2212, -2212, 3122]) & (abs(y) < 0.5), np.sign(pdg)),
    }


def assert_same_sums(got, expected, tolerance=1e-9):
    assert {name: list(sums) for name, sums in got.items()} == {
        name: list(sums) for name, sums in expected.items()
    }
    assert numbers(got) == pytest.approx(numbers(expected), rel=tolerance, abs=tolerance)


@needs_hdf5
def test_sums_are_those_of_the_hadrons_of_sample(particlize, surface, analysis, tmp_path):
    common = surface, "--events", 7, "--seed", 3
    summary = particlize.json("measure", *common, *analysis(), "--deltaf", "ptm,grad")
    assert [(row["deltaf"], row["events"]) for row in summary["rows"]] == [("ptm", 7), ("grad", 7)]
    defaults = "--decays", "on", "--feed-down", "alice", "--y-max", summary["y_max"]
    particlize("sample", *common, *defaults, "--deltaf", "grad", "-o", "h.h5")
    expected = sums_by_numpy(tmp_path / "h.h5")
    assert all(sums["N"] > 0 for sums in expected.values())
    assert_same_sums(summary["rows"][1]["selections"], expected)

    density = summary["classes"][1]["selections"]["charged"]["density"]
    N, N2 = expected["charged"]["powers"][:2]
    assert density == pytest.approx({"value": N / 7, "error": math.sqrt((N2 - N * N / 7) / 42)})

    for name, tolerance in {"h.h5": 1e-9, "h.oscar.gz": 1e-4, "h.oscar1997a": 1e-4}.items():
        if name == "h.oscar1997a":  # It takes only what UrQMD knows.
            defaults = "--species", "211,-211,2212,-2212", "--y-max", 1
            particlize("sample", *common, *defaults, "--deltaf", "grad", "-o", "h.h5")
            expected = sums_by_numpy(tmp_path / "h.h5")
        particlize("sample", *common, *defaults, "--deltaf", "grad", "-o", name)
        (row,) = particlize.json("measure", "--hadron-file", name, *analysis())["rows"]
        assert (row["name"], row["deltaf"], row["events"]) == (name, "grad", 7)
        assert_same_sums(row["selections"], expected, tolerance)


def test_defaults_and_their_warnings(particlize, surface, analysis):
    summary = particlize.json("measure", surface, "--analysis", "star")
    assert summary["hadrons"] > 1e5 > summary["hadrons"] / 3
    assert summary["rows"][0]["selections"]["proton_y/9"]["N"] > 0
    few = "measure", surface, "--events", 5
    printed = particlize(*few)
    assert "warning" not in printed.stderr
    assert "pT_fluct" in printed.stdout
    assert "y_max = 2 is narrow" in particlize(*few, "--y-max", 2, "-q").stderr
    assert "narrow" not in particlize(*few, "--y-max", 0.8, "--decays", "off").stderr
    assert "names K_S" in particlize(*few, *analysis(), "--feed-down", "strong").stderr
    everywhere = analysis('<analysis><selection name="a" particles="all"/></analysis>')
    assert "grow with y_max" in particlize(*few, *everywhere).stderr


@pytest.mark.parametrize("preset", ["alice", "star"])
def test_presets_are_the_files(particlize, surface, root, preset):
    words = "measure", surface, "--events", 1, "--seed", 1, "--analysis"
    file = root / "xml" / f"{preset}.xml"
    assert particlize.json(*words, preset)["rows"] == particlize.json(*words, file)["rows"]


def test_a_blast_wave_gives_its_v2(particlize, analysis, tmp_path):
    """Protons from a ring with the transverse rapidity 0.7 + 0.25 cos 2 phi."""
    angles = (np.arange(24) + 0.5) * np.pi / 12
    rho, T, mass = 0.7 + 0.25 * np.cos(2 * angles), 0.15, 0.93827
    cells = np.column_stack([np.sinh(rho) * np.cos(angles), np.sinh(rho) * np.sin(angles)])
    (tmp_path / "wave.dat").write_text(
        "# particlize surface 1 boost-invariant\ntau dsigma_tau T u_x u_y\n"
        + "".join(f"10 1000 {T} {u_x} {u_y}\n" for u_x, u_y in cells)
    )

    def harmonic(pT, n):
        mT, k = np.hypot(pT, mass), np.array([[1], [2]])  # two terms of Fermi's distribution
        terms = special.iv(n, k * pT * np.sinh(rho) / T) * special.k1(k * mT * np.cosh(rho) / T)
        return pT * mT * ((terms[0] - terms[1]) * np.cos(n * angles)).sum()

    v2 = integrate.quad(harmonic, 0, 12, (2,))[0] / integrate.quad(harmonic, 0, 12, (0,))[0]
    protons = analysis('<analysis><selection name="p" particles="p" y="-1:1"/></analysis>')
    words = "--species", 2212, "--decays", "off", "--min-hadrons", "3e5", "--seed", 1
    found = particlize.json("measure", "wave.dat", *protons, *words)["classes"][0]["selections"]
    for name in ("v2", "v2_2", "v2_4"):
        assert found["p"][name]["error"] < 0.02 * v2
        assert abs(found["p"][name]["value"] - v2) < 4 * found["p"][name]["error"]


def test_net_protons_are_skellam(particlize, box, analysis):
    net = analysis('<analysis><selection name="n" particles="p,pbar" net="baryon"/></analysis>')
    words = "--species", "p,pbar", "--decays", "off", "--events", 100000, "--seed", 1
    summary = particlize.json("measure", box(mu_B=0.1, dsigma_tau=300), *net, *words)
    found = summary["classes"][0]["selections"]["n"]
    total = found["density"]["value"]
    net = total * math.tanh(0.1 / 0.15)  # Fermi statistics change this by 1e-3.
    for name, expected in {"C1": net, "C2": total, "C3": net, "C4": total}.items():
        assert found[name]["error"] < 0.1 * expected
        assert abs(found[name]["value"] - expected) < 4 * found[name]["error"]


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ('particles="all"', "needs the attribute 'name'"),
        ('name="b"', "needs the attribute 'particles'"),
        ('name="a" particles="all"', "named 'a' too"),
        ('name="b/1" particles="all"', "letters, digits"),
        ('name="b" particles="pion"', "'pion' is neither"),
        ('name="b" particles="2121"', "no species with the code 2121"),
        ('name="b" particles="211,pi+"', "211 is listed twice"),
        ('name="b" particles="all" etta="0:1"', "did you mean 'eta'"),
        ('name="b" particles="all" y="1:0"', "below the high end"),
        ('name="b" particles="all" y="0.5"', "low:high"),
        ('name="b" particles="all" pt="-1:1"', 'pt="-1:1"'),
        ('name="b" particles="all" pt="0:1:2" y="0:1:2"', "only one window"),
        ('name="b" particles="all" pt="0:1:1000"', "at most 1000"),
        ('name="b" particles="all" net="spin"', "baryon, strangeness or charge"),
        ('name="b" particles="all" reference="c"', "no such selection"),
        ('name="b" particles=all', "not valid XML"),
    ],
)
def test_a_bad_analysis_is_refused_before_the_surface(particlize, analysis, attributes, cause):
    text = (
        f'<analysis>\n<selection name="a" particles="all"/>\n<selection {attributes}/></analysis>'
    )
    message = particlize.error("measure", "absent.dat", *analysis(text))
    assert "mine.xml:3: " in message
    assert cause in message


@pytest.fixture
def campaign(particlize, box, tmp_path):
    """Measures boxes whose volumes are 100 fm^3 times the number in their names."""
    (tmp_path / "boxes").mkdir()
    for k in range(1, 13):
        box(f"boxes/{k}.dat", dsigma_tau=100 * k)
    words = "--surfaces", "boxes/*.dat", "--events", 50, "--seed", 1
    return "measure", *words, "--deltaf", "ideal,grad"


@needs_hdf5
def test_a_campaign_has_one_file_on_any_threads(particlize, campaign, tmp_path):
    rows = particlize.json(*campaign, "--threads", 1, "-o", "one.h5")["rows"]
    particlize(*campaign, "--threads", 3)
    assert (tmp_path / "one.h5").read_bytes() == (tmp_path / "rows.h5").read_bytes()
    assert len(os.listdir(tmp_path / "rows.h5.campaign")) < 5
    assert particlize.json(*campaign)["rows"] == rows
    assert particlize.json(*campaign, "-o", "one.h5")["kept"] == 12

    with h5py.File(tmp_path / "rows.h5") as file:
        assert file.attrs["format_version"] == 1
        assert b" decays=on " in file.attrs["settings"]
        labels, flow = file["rows"][:], file["selections/flow"][:]
    for key in ("name", "deltaf", "surface_index", "events"):
        assert list(labels[key].astype(str)) == [str(row[key]) for row in rows]
    assert flow.tolist() == [tuple(numbers(row["selections"]["flow"])) for row in rows]
    assert flow["Q3_im"][5] == rows[5]["selections"]["flow"]["Q"][2][1]

    index = str(rows[5]["surface_index"])
    alone = f"boxes/{rows[5]['name']}.dat", *campaign[3:], "--surface-index", index
    assert particlize.json("measure", *alone)["rows"][1]["selections"] == rows[5]["selections"]


@needs_hdf5
def test_combine_sorts_rows_into_classes(particlize, campaign, tmp_path):
    rows = particlize.json(*campaign, "-o", "rows.h5")["rows"]
    N = {row["name"]: row["selections"]["charged"]["N"] / 50 for row in rows[1::2]}
    falling = sorted(N.values(), reverse=True)
    # Row k has the centrality 5 k + 2.5, so row 5 lies on an edge.
    words = "combine", "rows.h5", "--centrality", "0,27.5,45", "--centrality-range", "0:60"
    classes = particlize.json(*words, "-o", "table.tsv")["classes"]
    assert [(c["deltaf"], c["centrality"], c["rows"]) for c in classes] == [
        (model, *rest) for model in ("ideal", "grad") for rest in (([0, 27.5], 5), ([27.5, 45], 4))
    ]
    central, other = (c["selections"]["charged"]["density"] for c in classes[2:])
    assert central["value"] == pytest.approx(np.mean(falling[:5]))
    # 500 samples give an error to 3%.
    assert central["error"] == pytest.approx(np.std(falling[:5], ddof=1) / math.sqrt(5), rel=0.13)
    assert other == {"value": pytest.approx(np.mean(falling[5:9])), "error": None}

    table = np.genfromtxt(tmp_path / "table.tsv", names=True, dtype=None, encoding="utf-8")
    assert " ".join(table.dtype.names) == "deltaf selection observable low high value error"
    listed = np.column_stack([table["value"], table["error"]]).ravel()
    np.testing.assert_array_equal(listed, numbers([c["selections"] for c in classes]))
    printed = particlize(*words)
    assert printed.stdout == (tmp_path / "table.tsv").read_text()
    assert "need more events" in printed.stderr

    (tmp_path / "s.csv").write_text("name,size\n" + "".join(f"{k},{-k}\n" for k in range(1, 13)))
    first = particlize.json(*words, "--by", "s.csv")["classes"][2]["selections"]["charged"]
    assert first["density"]["value"] == pytest.approx(np.mean([N[k] for k in "12345"]))
    (tmp_path / "s.csv").write_text("1 1\n")
    assert "no line for the surface" in particlize.error(*words, "--by", "s.csv")
    assert "nor a selection (charged, ET" in particlize.error(*words, "--by", "pions")
    assert "must rise" in particlize.error(*words[:2], "--centrality", "0,10,5")


@needs_hdf5
def test_combine_refuses_rows_that_do_not_belong_together(particlize, box, tmp_path):
    def measure(name, *words):
        particlize("measure", box(), "--events", 2, "-o", name, "--seed", *words)
        return name

    first = measure("first.h5", 1)
    second = measure("second.h5", 2, "--events", 3, "--threads", 1)
    both = particlize.json("combine", first, second)["classes"]
    assert both[0]["rows"] == 2
    assert json.dumps(particlize.json("combine", second, first)["classes"]) == json.dumps(both)
    assert "given twice" in particlize.error("combine", first, second, measure("again.h5", 1))
    other = measure("other.h5", 3, "--widths", "on")
    assert "widths=off against widths=on" in particlize.error("combine", first, other)
    other = measure("other.h5", 3, "--analysis", "star")
    assert "different analyses" in particlize.error("combine", first, other)
    assert "overwrite" in particlize.error("combine", first, "-o", first)
    assert "overwrite" in particlize.error("measure", "box.dat", "-o", "box.dat")
    particlize("sample", "box.dat", "-o", "hadrons.h5")
    assert "holds particlize hadrons" in particlize.error("combine", "hadrons.h5")
    assert "not an HDF5 file" in particlize.error("combine", "box.dat")
    with h5py.File(tmp_path / first, "r+") as file:
        file.attrs["format_version"] = 2
    assert "newer particlize" in particlize.error("combine", first)


@needs_hdf5
def test_combine_judges_files_of_settings_by_their_content(particlize, box, tmp_path):
    def measure(name, seed, mu, ratio):
        (tmp_path / f"{name}.mu").write_text(f"211 {mu}\n")
        (tmp_path / f"{name}.dat").write_text(
            "211 pi+ 0.14 0 1 0 0 0 0 3 1 1\n211 1 1 211 0 0 0 0\n"
            "-211 pi- 0.14 0 1 0 0 0 0 3 -1 1\n-211 1 1 -211 0 0 0 0\n"
            "111 pi0 0.14 0 1 0 0 0 0 3 0 1\n111 1 1 111 0 0 0 0\n"
            "225 f2 1.27 0.19 5 0 0 0 0 1 0 2\n"
            f"225 2 {ratio} 211 -211 0 0 0\n225 2 {1 - ratio} 111 111 0 0 0\n"
        )
        files = "--hadrons", f"{name}.dat", "--species-mu", f"{name}.mu", "--feed-down", "strong"
        particlize("measure", box(), *files, "--events=2", "--seed", seed, "-o", f"{name}.h5")
        return f"{name}.h5"

    first = measure("first", 1, 0.02, 0.5)
    particlize("combine", first, measure("copy", 2, 0.02, 0.5))
    for other in measure("mu", 3, 0.03, 0.5), measure("ratio", 4, 0.02, 0.75):
        assert "decays_and_mu_checksum" in particlize.error("combine", first, other)


@needs_hdf5
def test_a_hadron_file_counts_once_under_any_index(particlize, box):
    particlize("sample", box(), "--decays", "on", "-o", "final.oscar")
    for index in (0, 1):
        words = "--hadron-file", "final.oscar", "--surface-index", index
        particlize("measure", *words, "-o", f"{index}.h5")
    assert "given twice" in particlize.error("combine", "0.h5", "1.h5")


@needs_hdf5
def test_damaged_and_unfinished_files_are_named(particlize, campaign, tmp_path):
    (tmp_path / "boxes/13.dat").write_text("no surface\n")
    particlize(*campaign, status=1)
    assert "unfinished: 1 of" in particlize("combine", "rows.h5", "-q").stderr
    path = tmp_path / "rows.h5"
    whole = path.read_bytes()
    places = [
        whole.index(b"0.15:2"),
        whole.index(b"sum_ET"),
        whole.index(b"ideal"),
        len(whole) - 99,
    ]
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in places]
    # libhdf5 1.10 does not free an object's header that it has failed to read.
    (tmp_path / "leaks.txt").write_text("leak:libhdf5\n")
    env = {**os.environ, "LSAN_OPTIONS": "suppressions=leaks.txt:print_suppressions=0"}
    for content in [b"", whole[:5], whole[: len(whole) // 2], *flipped]:
        path.write_bytes(content)
        assert "rows.h5 is damaged" in particlize.error("combine", "rows.h5", env=env)
    path.unlink()
    assert "rows.h5 is unfinished" in particlize.error("combine", "rows.h5")


def test_every_text_format_gives_the_same_event(particlize, analysis, root, tmp_path):
    """Each file has a pi+ at pT = 0.5 and an antiproton at pT = 1.3, and then an empty event."""
    net = analysis(
        """<analysis><selection name="c" particles="charged" net="charge"/>
        <selection name="p" particles="-2212" y="0.2:0.4" net="baryon"/></analysis>"""
    )
    folder = root / "tests/fuzz/corpus/final-hadrons"
    for name in ("smash", "smash-ascii", "urqmd", "duke", "oscar1997a"):
        (row,) = particlize.json("measure", "--hadron-file", folder / name, *net)["rows"]
        charged, proton = row["selections"].values()
        assert (row["events"], charged["N"], charged["powers"][1]) == (2, 2, 0), name
        assert charged["Q"][0] == pytest.approx([0.6 + 5 / 13, 0.8 - 12 / 13], abs=1e-4)
        assert (proton["sum_pT"], proton["powers"][0]) == (pytest.approx(1.3), -1)

    text = (folder / "smash").read_text()
    (tmp_path / "cut").write_text(text[: text.rindex("-2212")])
    assert "cut:8: an event is cut short" in particlize.error("measure", "--hadron-file", "cut")
    for name in "ab":
        (tmp_path / f"{name}.gz").write_bytes(gzip.compress(text.encode()))
    rows = particlize.json("measure", "--hadron-file", "*.gz", "--deltaf", "ptb")["rows"]
    assert [(row["name"], row["deltaf"]) for row in rows] == [("a.gz", "ptb"), ("b.gz", "ptb")]


@needs_hdf5
def test_rows_of_version_1_keep_their_meaning(particlize, root, tmp_path):
    """The file has five copies of box.dat, which has 40.805 pi+ in a unit of rapidity."""
    stored = gzip.decompress((root / "tests/data/version1/rows.h5.gz").read_bytes())
    (tmp_path / "old.h5").write_bytes(stored)
    (found,) = particlize.json("combine", "old.h5")["classes"]
    pions = found["selections"]["pions"]
    assert (found["deltaf"], found["rows"]) == ("ptm", 5)
    assert pions["density"]["value"] == pytest.approx(40.805, abs=4 * math.sqrt(40.805 / 500))
    assert pions["C2"]["value"] == pytest.approx(40.805, rel=4 * math.sqrt(2 / 500))

    with h5py.File(tmp_path / "old.h5") as old:
        (tmp_path / "old.xml").write_bytes(old.attrs["analysis"])
        box = root / "tests/data/version1/box.dat"
        flags = "--analysis", "old.xml", "--decays", "off", "--events", 9, "--seed", 2
        particlize("measure", box, *flags, "-o", "new.h5")
        with h5py.File(tmp_path / "new.h5") as new:
            assert set(old.attrs) <= set(new.attrs)
            for table in ("rows", "selections/pions", "selections/slow/1"):
                assert set(old[table].dtype.names) <= set(new[table].dtype.names)


@pytest.mark.parametrize(
    ("particles", "flags", "mended", "words"),
    [
        ("phi", [], ["--keep-stable", "phi"], "(333), which decays here"),
        ("pi0", [], ["--feed-down", "strong"], "(111), which decays here"),
        ("Lambdabar", ["--feed-down", "weak"], ["--feed-down", "alice"], "(-3122), which decays"),
        ("311", ["--feed-down=strong", "--force-decay=K_S"], ["--force-decay=none"], "(311)"),
        ("d", [], ["--nuclei", "on"], "nuclei = on"),
        ("photon", ["--decays", "off"], ["--decays", "on"], "neither in the gas"),
    ],
)
def test_a_species_that_cannot_be_counted_is_named(
    particlize, box, analysis, particles, flags, mended, words
):
    chosen = analysis(f'<analysis><selection name="a" particles="{particles}"/></analysis>')
    command = ["measure", box(dsigma_tau=1e6), *chosen, "--events=1", "--seed=1", "-q", "--json"]
    for more, is_counted in [([], False), (mended, True)]:
        result = particlize(*command, *flags, *more)
        assert (json.loads(result.stdout)["rows"][0]["selections"]["a"]["N"] > 0) == is_counted
        assert not result.stderr if is_counted else words in result.stderr


def test_yields_and_tables_of_a_species_that_decays_warn(particlize, box):
    command = ["sample", box(), "--decays=on", "--output-format=none", "--histograms=tables", "-q"]
    warned = particlize(*command, "--yields=p,phi", "--report=rho0").stderr
    assert "yields names" in warned and "(333)" in warned
    assert "report names" in warned and "(113)" in warned
    assert not particlize(*command, "--yields=all", "--report=phi", "--keep-stable=phi").stderr
    assert "nuclei = on" in particlize.error("sample", box(), "--yields=d")


def test_a_window_in_MeV_warns(particlize, box, analysis):
    chosen = analysis('<analysis><selection name="a" particles="p" pt="200:3000:4"/></analysis>')
    assert particlize("measure", box(), *chosen, "--events=1").stderr.count("pt is in GeV") == 1


def test_a_file_of_primary_hadrons_warns(particlize, box):
    for decays in ("off", "on"):
        particlize("sample", box(), "--decays", decays, "-o", "hadrons.oscar")
        warned = particlize("measure", "--hadron-file", "hadrons.oscar", "-q").stderr
        assert ("lack the feed-down" in warned) == (decays == "off")


@needs_hdf5
def test_combine_warns_of_rows_that_are_not_independent_or_alike(particlize, box):
    for name, surface, volume, *flags in [
        ("a", "one.dat", 1000, "--seed=1"),
        ("b", "two.dat", 2000, "--seed=1", "--surface-index=1"),
        ("correlated", "two.dat", 2000, "--seed=1"),
        ("again", "one.dat", 1000, "--seed=2"),
        ("grad1", "one.dat", 1000, "--seed=1", "--deltaf=grad"),
        ("grad2", "two.dat", 2000, "--seed=1", "--surface-index=1", "--deltaf=grad"),
    ]:
        path = box(surface, dsigma_tau=volume)
        particlize("measure", path, "--events=2", *flags, "-o", f"{name}.h5")
    assert "may be correlated" in particlize("combine", "a.h5", "correlated.h5", "-q").stderr
    assert "measured twice" in particlize("combine", "a.h5", "again.h5").stderr
    (particlize.folder / "sizes.txt").write_text(f"{box('one.dat')} 1\n")
    assert "one value" in particlize("combine", "a.h5", "again.h5", "--by=sizes.txt", "-q").stderr
    for files in (["a.h5", "grad2.h5"], ["a.h5", "b.h5", "grad1.h5"]):
        assert "the same surfaces" in particlize("combine", *files, "-q").stderr
    fine = particlize("combine", "[ab].h5", "grad2.h5", "grad1.h5", "--json")
    assert "warning" not in fine.stderr and "measured twice" not in fine.stderr
    assert [c["rows"] for c in json.loads(fine.stdout)["classes"]] == [2, 2]


@needs_hdf5
def test_a_misleading_extension_warns(particlize, box):
    measure = ["measure", box(), "--events=1", "-q", "-o"]
    assert "promises another format" in particlize(*measure, "rows.tsv").stderr
    assert not particlize(*measure, "rows.h5").stderr
    for name, misleads in [("t.json", True), ("t.h5", True), ("t.csv", False), ("t.tsv", False)]:
        warned = particlize("combine", "rows.h5", "-q", "-o", name).stderr
        assert ("promises another format" in warned) == misleads
