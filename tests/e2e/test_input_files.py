"""Real, varied and damaged input files through the whole program."""

import bz2
import lzma
import os
import shutil
import struct

import pytest

MODELS = ["ptm", "ptb", "grad", "chapman-enskog", "ideal"]
CELLS = {
    "gpuvh_pbpb_b0_tp180_full.dat": ("gpu-vh", 228096, 7314.5),
    "gpuvh_pbpb_b0_tp180_coarse.dat": ("gpu-vh", 7392, 7342.2),
    "gpuvh_pbpb_b0_tp155_coarse.dat": ("gpu-vh", 7820, 7530.4),
    "gpuvh_pbpb_b5_tp180_coarse.dat": ("gpu-vh", 7424, 6790.9),
    "gpuvh_pbpb_b5_tp155_coarse.dat": ("gpu-vh", 7954, 6939.7),
    "music_pbpb_2d_text.dat": ("music", 6652, 3151.9),
    "music_pbpb_2d.bin": ("music", 6652, 3151.9),
    "music_auau19_3d_baryon.bin": ("music", 11188, 4253.3),
    "music_auau19_3d_baryon_excerpt.dat": ("music", 500, 41.8),
    "music_vorticity_excerpt.bin": ("music", 200, 12.606),
    "vhlle_short_excerpt.dat": ("vhlle", 200, 27.097),
    "vhlle_auau_3d_extended.dat": ("vhlle", 21144, 4790.3),
    "osuhydro_pbpb_2d.bin": ("osu-hydro", 5557, 2621.7),
    "beshydro_auau_3d_baryon.dat": ("gpu-vh", 31824, 2582.4),
    "public/frzout/test_surface.dat": ("osu-hydro", 960, 5315.9),
    "public/iS3D/surface.dat": ("gpu-vh", 1, 1000),
    "public/iS3D2/surface.dat": ("gpu-vh", 1, 100),
    "public/vishnew_iEBE": ("vishnu", 1000, 16.8),
    **{
        f"public/iSS/test{kind}OneFluidCell{k}.dat": (
            "music",
            1,
            56789 if (kind, k) == ("Ideal", 2) else 5e4,
        )
        for kind in ["Ideal", "Viscous"]
        for k in range(1, 5)
    },
}
# A cell at rest in MUSIC's 34 columns, in numbers that single precision holds exactly.
MUSIC = [5, 0, 0, 1, 200, 0, 0, 0, 1, 0, 0, 0, 1.25, 0.75, 0, 0, 0, 1.9375, *[0] * 16]


@pytest.mark.parametrize("name", CELLS)
def test_real_files_are_detected_and_sample(particlize, shared, name):
    words = ["sample", shared / "surfaces" / name, "--seed", 1, "--threads", 1]
    words += ["--min-hadrons", 100]
    if name.startswith("osuhydro"):
        assert "set temperature" in particlize.error(*words)
        words += ["--temperature", 0.15]
    family, cells, volume = CELLS[name]
    models = MODELS if name.startswith(("gpuvh_", "music_")) else MODELS[:1]
    if os.environ.get("PARTICLIZE_SANITIZED"):  # the files share the models between them
        models = [models[list(CELLS).index(name) % len(models)]]
    for model in models:
        got = particlize.json(*words, "--deltaf", model)
        assert (got["format"], got["cells"]) == (family, cells)
        assert got["volume"] == pytest.approx(volume, abs=0.05, rel=1e-5)
        assert 0.2 < got["energy"] / got["hadrons"] < 100


def test_a_diverged_run_fails_at_its_first_nan(particlize, shared):
    path = shared / "surfaces/beshydro_diverged_nan.dat"
    line = next(i for i, row in enumerate(path.read_text().splitlines(), 1) if "nan" in row)
    assert f"{path}:{line}: " in particlize.error("sample", path)


def test_the_end_of_a_hadron_table_adds_no_species(particlize, reference, tmp_path):
    table = (reference / "small_gas.dat").read_text().rstrip()
    results = []
    for text in [table, table + "\n", table + "\n\n\n", (table + "\n").replace("\n", "\r\n")]:
        (tmp_path / "gas").write_bytes(text.encode())
        got = particlize.json("coefficients", "--temperature", 0.15, "--hadrons", "gas")
        results.append([got["e"], got["n"]])
    assert results == results[:1] * 4


def test_damaged_surfaces_fail_with_their_place(particlize, tmp_path):
    row, record = " ".join(map(str, MUSIC)) + " ", struct.pack("34f", *MUSIC)
    good = f"{row}\n" * 3
    for data, place in [
        (f"{good}{row}{row}\n".encode(), "bad:4"),
        (f"{good}{row[:20]}".encode(), "bad:4"),
        (f"{good}{row.replace('200', 'nan')}\n".encode(), "bad:4"),
        ((record * 4)[:-1], "record 4"),
    ]:
        (tmp_path / "bad").write_bytes(data)
        assert place in particlize.error("sample", "bad")


def test_a_file_cut_in_its_last_number_draws_a_note(particlize, tmp_path):
    text = "# particlize surface 1 3+1d\ntau T dsigma_tau\n1 0.15 1.5e-05\n1 0.15 1.5e-05\n"
    for content, doubted in [(text, False), (text + "# the end", False), (text[:-5], True)]:
        (tmp_path / "cut").write_text(content)
        assert ("cut:4: the last line has no end" in particlize("sample", "cut").stderr) == doubted


def test_archives_are_named(particlize, reference, tmp_path):
    name = "small_surface.dat"
    for kind in ("zip", "tar", "gztar"):
        path = shutil.make_archive(tmp_path / "packed", kind, reference, name)
        assert f"is a {kind[-3:]} archive; unpack it" in particlize.error("sample", path)
    data = (reference / name).read_bytes()
    for packed, advice in [
        (lzma.compress(data), "xzcat"),
        (bz2.compress(data), "bzcat"),
        (b"\x28\xb5\x2f\xfd" + bytes(20), "zstdcat"),
        (b"\x89HDF\r\n\x1a\n" + bytes(2000), "is HDF5"),
    ]:
        (tmp_path / "packed").write_bytes(packed)
        assert advice in particlize.error("sample", "packed")


def test_padded_compact_and_binary_forms_give_the_same_hadrons(particlize, tmp_path):
    results = []
    for data in [
        " ".join(map(str, MUSIC)).encode() + b"\n",
        "".join(f"{value:>30.15e}" for value in MUSIC).encode() + b"\n",
        struct.pack("34f", *MUSIC),
    ]:
        (tmp_path / "surface").write_bytes(data)
        results.append(particlize("sample", "surface", "--seed", 1, "-o", "-").stdout)
    assert results[0].count("\n") > 100
    assert results == results[:1] * 3


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(" ", " \t ").replace("\n", "\n\n").rstrip().encode(),
    ],
    ids=["windows", "utf-16", "padded"],
)
def test_ordinary_variations_of_every_input(particlize, reference, tmp_path, encode):
    files = {
        "surface": "# particlize surface 1 3+1d\ntau dsigma_tau T\n10 +1.0D+3 1.5-001\n",
        "gas": (reference / "small_gas.dat").read_text(),
        "codes": "# pions and protons\n211\n2212\n",
        "flow.xml": "<workflow>\n<Hydro><surface_file><path>surface</path></surface_file></Hydro>\n"
        "<SoftParticlization><particlize><hadrons>gas</hadrons><Species> codes </Species>\n"
        "<deltaf>Grad</deltaf></particlize></SoftParticlization>\n</workflow>\n",
    }
    results = []
    for name, write in [("clean", str.encode), ("café au lait", encode)]:
        (tmp_path / name).mkdir()
        for file, text in files.items():
            (tmp_path / name / file).write_bytes(write(text))
        results.append(particlize("run", f"{name}/flow.xml", "--seed", 1, "-o", "-").stdout)
    assert " 211 " in results[0]
    assert results[1] == results[0]
