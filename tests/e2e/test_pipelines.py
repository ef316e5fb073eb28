"""The program in the place of iSS and of smash-hadron-sampler, and the files of iSS."""

import copy
import gzip
import math
import os
import re
import shutil
import struct

import numpy as np
import pytest
from test_output_formats import read_oscar

HBARC, T = 0.1973269804, 0.15
PIONS = 40.805  # pi+ in 1000 fm^3
TABLES = {
    "pdg-s95pv1.dat": "chosen_particles_s95p-v1.dat",
    "pdg-urqmd_v3.3+.dat": "chosen_particles_urqmd_v3.3+.dat",
    "pdg-SMASH.dat": "chosen_particles_SMASH.dat",
}


def linked(particlize, name):
    program = copy.copy(particlize)
    program.path = particlize.folder / name
    program.path.symlink_to(particlize.path)
    return program


def chosen(result):
    (note,) = re.findall(r"settings chosen: (.*)", result.stderr)
    return dict(pair.split(" = ") for pair in note.split(", "))


def read_binary(path):
    """Events as lists of rows (pdg, mass, t, x, y, z, E, px, py, pz)."""
    events = []
    with path.open("rb") as file:
        while count := file.read(4):
            size = 40 * struct.unpack("i", count)[0]
            events.append(list(struct.iter_unpack("i9f", file.read(size))))
    return events


def read_gzip(path):
    lines = iter(gzip.decompress(path.read_bytes()).decode().splitlines())
    return [[tuple(map(float, next(lines).split())) for _ in range(int(n))] for n in lines]


def test_the_formats_of_iss_hold_the_events_of_oscar(particlize, box, tmp_path):
    run = ["sample", box(dsigma_tau=5, eta=1.5, u_x=0.4), "--events", 12, "--seed", 7]
    run += ["--hadrons", "urqmd-iebe"]
    particlize(*run, "-o", "a.oscar")
    expected = [
        [(row[9], row[4], *row[:4], *row[5:9]) for row in rows]
        for rows in read_oscar(tmp_path / "a.oscar")
    ]
    assert [] in expected and any(expected)
    said = particlize(*run, "-o", "a.bin", "--output-format", "iss-binary").stderr
    assert "40223" in said and "extension" not in said
    rounded = [[tuple(map(float, np.float32(row))) for row in rows] for rows in expected]
    assert read_binary(tmp_path / "a.bin") == rounded
    particlize(*run, "--output-format", "iss-gzip")
    assert read_gzip(tmp_path / "hadrons.iss-gzip") == expected
    assert "warning" not in particlize(*run, "-o", "a.iss-gzip", "--exclude", 40223).stderr


@pytest.fixture
def iss(particlize, reference, tmp_path):
    """A folder of iSS with one cell at rest, of 1000 fm^3, and a link to the program in it."""
    (tmp_path / "results").mkdir()
    (tmp_path / "iSS_tables").mkdir()
    e, P = 0.09 / HBARC, 0.02 / HBARC
    cell = [10, 0, 0, 0, 100, 0, 0, 0, 1, 0, 0, 0, e, T / HBARC, 0, 0, 0, (e + P) * HBARC / T]
    (tmp_path / "results/surface.dat").write_bytes(struct.pack("34f", *cell, *[0] * 16))
    (tmp_path / "results/music_input").write_text("EOS_to_use 7\nEndOfData\n")
    for table, species in TABLES.items():
        shutil.copy(reference / "small_gas.dat", tmp_path / "iSS_tables" / table)
        (tmp_path / "iSS_tables" / species).write_text("211\n113\n")
    keys = "hydro_mode = 2 # 3+1D\nnumber_of_repeated_sampling = 3\nrandomSeed = 1\nbin_dx = 0.5\n"
    (tmp_path / "iSS_parameters.dat").write_text(keys)
    return linked(particlize, "iSS.e")


def test_the_link_and_run_give_the_hadrons_of_the_noted_settings(iss, particlize, tmp_path):
    output = tmp_path / "particle_samples.bin"
    result = iss("number_of_repeated_sampling=100")
    assert "keys ignored: bin_dx\n" in result.stderr and "warning" not in result.stderr
    events = read_binary(output)
    assert {row[0] for rows in events for row in rows} == {211, 113}
    pions = sum(row[0] == 211 for rows in events for row in rows)
    assert pions == pytest.approx(100 * PIONS, abs=4.5 * math.sqrt(100 * PIONS))

    flags = [f"--{name}={value}" for name, value in chosen(result).items()]
    particlize("sample", "results/surface.dat", *flags, "-o", "same.iss-binary")
    assert read_binary(tmp_path / "same.iss-binary") == events
    output.unlink()
    particlize("run", tmp_path / "iSS_parameters.dat", "--events", 5, cwd=tmp_path / "results")
    assert read_binary(output) == events[:5]

    os.rename(tmp_path / "results", tmp_path / "hydro")
    os.rename(tmp_path / "hydro/surface.dat", tmp_path / "hydro/cells")
    os.rename(tmp_path / "iSS_parameters.dat", tmp_path / "keys")
    iss("keys", "hydro", "cells")
    assert read_binary(output) == events[:3]
    drawn = [(iss("keys", "hydro", "cells", "randomSeed=-1"), output.read_bytes()) for _ in "ab"]
    assert drawn[0][1] != drawn[1][1] and "warning" not in drawn[0][0].stderr


def test_iss_writes_its_first_format_and_adds_spectators(iss, tmp_path):
    assert "results/spectators.dat" in iss.error("include_spectators=1")
    spectators = tmp_path / "results/spectators.dat"
    spectators.write_text("# t x y z m px py y Q\n1 2 3 0.5 0.9 1.2 0 2 1\n1 0 0 0 0.9 0 0 0 0")
    iss("use_gzip_format=1", "include_spectators=1", "perform_decays=1")
    proton = (2212, 0.9, 1, 2, 3, 0.5, 1.5 * math.cosh(2), 1.2, 0, 1.5 * math.sinh(2))
    events = read_gzip(tmp_path / "particle_samples.gz")
    assert len(events) == 3
    for *hadrons, first, second in events:
        assert {row[0] for row in hadrons} == {211, -211}
        assert first == pytest.approx(proton) and second[0] == 2112

    # Events with nothing but spectators are not empty.
    iss("use_gzip_format=1", "use_OSCAR_format=1", "include_spectators=1", "temperature=0.01")
    lines = (tmp_path / "OSCAR.DAT").read_text().splitlines()
    assert [line.split()[1] for line in lines[3:]] == ["2", "2212", "2112"] * 3
    assert not (tmp_path / "particle_samples.bin").exists()
    assert "no hadrons are written" in iss("use_binary_format=0").stderr
    spectators.write_text("title\n1 2 3 0.5 0.9 1.2 0 nan 1\n")
    assert "spectators.dat:2: column 8" in iss.error("include_spectators=1")


@pytest.mark.parametrize(
    ("keys", "events"),
    [("hydro_mode=1 y_LB=-2 y_RB=2", 4), ("hydro_mode=2", 40), ("maximum_sampling_events=7", 7)],
)
def test_iss_counts_events_by_the_pions(iss, tmp_path, keys, events):
    wanted = f"number_of_particles_needed={4.5 * 6 * PIONS}"
    iss("sample_upto_desired_particle_number=1", wanted, *keys.split())
    assert len(read_binary(tmp_path / "particle_samples.bin")) == events


BULK = "include_deltaf_bulk=1 bulk_deltaf_kind"
URQMD, SMASH = "hadrons=iSS_tables/pdg-urqmd_v3.3+.dat", "hadrons=iSS_tables/pdg-SMASH.dat"


@pytest.mark.parametrize(
    ("eos", "keys", "settings"),
    [
        (7, f"{BULK}=1", f"deltaf=grad-ce charges=none mean_yields=linear rematch=off {URQMD}"),
        (9, f"{BULK}=11 afterburner_type=2", f"deltaf=grad charges=B rematch=densities {URQMD}"),
        (91, f"{BULK}=20", f"deltaf=grad charges=BSQ thermodynamics=gas bulk=on {SMASH}"),
        (14, f"{BULK}=21 regulateEOS=0", "deltaf=chapman-enskog charges=none rematch=off"),
        (7, f"{BULK}=2 regulateEOS=1", "bulk=off shear=on diffusion=off rematch=densities"),
        (7, "afterburner_type=0 perform_decays=1", "hadrons=iSS_tables/pdg-s95pv1.dat decays=on"),
        (91, "perform_decays=1 deltaf=ptm", "decays= deltaf=ptm mean_yields= charges="),
        (14, "turn_on_diff=1 include_deltaf_diffusion=1", "diffusion=on mean_yields=emitted"),
        (7, "local_charge_conservation=1 species=all", "conserve=pairs species=all"),
    ],
)
def test_the_keys_of_iss_choose_settings(iss, tmp_path, eos, keys, settings):
    (tmp_path / "results/music_input").write_text(f"EOS_to_use {eos}\n")
    found = chosen(iss(*keys.split()))
    for name, value in (pair.split("=") for pair in settings.split()):
        assert found.get(name, "") == value


@pytest.mark.parametrize(
    "keys",
    [
        "quantum_statistics=0",
        "MC_sampling=0",
        "MC_sampling=3",
        "MC_sampling=2 restrict_deltaf=0",
        "deltaf_max_ratio=0.5",
        "dN_dy_sampling_model=1",
        "global_momentum_conservation=1",
        "hydro_mode=10",
        "hydro_mode=1 y_RB=3",
        "number_of_repeated_sampling=0",
        f"{BULK}=7",
        f"turn_on_diff=1 include_deltaf_diffusion=1 {BULK}=20",
    ],
)
def test_a_key_of_iss_that_changes_the_physics_is_refused_by_name(iss, keys):
    named = keys.split()[-1].replace("=", " = ")
    assert f"error: the command line: {named}" in iss.error(*keys.split())


def test_other_troubles_with_iss_are_named(iss, particlize, root, tmp_path):
    said = iss("perform_checks=1", "randomseeds=1").stderr
    assert "perform_checks = 1 is ignored" in said and "did you mean 'randomSeed'" in said
    assert "command line: deltaf" in iss.error("deltaf=grand")
    (tmp_path / "empty").touch()
    assert "empty lacks the keys of iSS" in iss.error("empty")
    assert "--events" in iss.error("--events", status=2)
    assert "quadrature" in particlize.error("run", "iSS_parameters.dat", "--quadrature", "fine")
    (tmp_path / "results/music_input").write_text("mode 2\nEOS_to_use 6\n")
    assert "music_input:2: EOS_to_use = 6 is in partial chemical" in iss.error()
    said = particlize.error("run", root / "tests/data/cases/iss-parameter-file/iSS_parameters.dat")
    assert "results/music_input" in said and "iS3D" not in said


@pytest.fixture
def sampler(particlize, tmp_path):
    """A link named sampler, SMASH's folder, and a cell of vHLLE at rest, with shear and bulk."""
    (tmp_path / "smash/input").mkdir(parents=True)
    table = "π 0.138 0 - 111 211\nσ 0.3 0.4 + 9000221\nD 1.87 0 - 411 421\n"
    (tmp_path / "smash/input/particles.txt").write_text(table)
    shear = "0 0 0.01 0 0 -0.01 0 0 0 0"
    (tmp_path / "f.dat").write_text(f"10 0 0 0 1000 0 0 0 1 0 0 0 {T} 0 0 0 {shear} -0.001\n")
    link = linked(particlize, "sampler")

    def run(keys, *words, **options):
        common = "! a comment\nsurface_file f.dat\noutput_dir out/1\nnumber_of_events 3\n"
        (tmp_path / "config").write_text(common + keys)
        options.setdefault("env", {**os.environ, "SMASH_DIR": str(tmp_path / "smash")})
        return link(*(words or ["--config", "config", "--num", 1]), **options)

    return run


def test_the_sampler_link_writes_light_hadrons_without_the_sigma(sampler, tmp_path):
    result = sampler("create_root_output 1")
    assert "config:5: create_root_output = 1 is ignored" in result.stderr
    assert {chosen(result)[name] for name in ("shear", "bulk", "heavy_flavour")} == {"off"}
    events = read_oscar(tmp_path / "out/1/particle_lists.oscar")
    assert len(events) == 3 and {row[9] for rows in events for row in rows} == {211, 111, -211}

    assert not sampler("surface_file no", "-qc", "config", "-s", "f.dat", "--output=b").stdout
    assert read_oscar(tmp_path / "b/particle_lists.oscar") != events
    assert "built-in table" in sampler("", "events", 1, "config", env={}).stderr
    shutil.copy(tmp_path / "smash/input/particles.txt", tmp_path)
    assert chosen(sampler("", env={}))["hadrons"] == str(tmp_path / "particles.txt")
    assert re.search(r"[\d.]+", sampler("", "--version").stdout)[0] == "3.3"
    assert "--config" in sampler("", "-q", status=2).stderr


def test_the_sampler_link_takes_its_thermodynamics_from_the_configuration(
    sampler, particlize, box, tmp_path
):
    keys = "shear 1\nbulk 1\necrit 0.4\nratio_pressure_energydensity 0.25\ncs2 0.2\nseed 1\n"
    settings = chosen(sampler(keys))
    gas = [f"--{name}={settings[name]}" for name in ("hadrons", "exclude", "heavy_flavour")]
    ours = particlize.json("coefficients", "--temperature", T, *gas)["beta_Pi"]
    Pi = -0.001 * ours / (15 * (1 / 3 - 0.2) ** 2 * 0.5)
    cell = box(e=0.4, P=0.1, pi_xx=0.01, pi_yy=-0.01, Pi=Pi)
    settings.update(format="native", output="same.oscar")
    particlize("sample", cell, *(f"--{name}={value}" for name, value in settings.items()))
    first, second = (
        np.concatenate(read_oscar(tmp_path / name))
        for name in ("out/1/particle_lists.oscar", "same.oscar")
    )
    assert first == pytest.approx(second, rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("sheer 1", "config:5: unknown key 'sheer'; did you mean 'shear'"),
        ("shear", "config:5: the key shear has no value"),
        ("shear 1", "config: the key ecrit is missing"),
        ("number_of_events 2.5", "config:5: number_of_events = 2.5, must be a whole"),
        ("hydro_coordinate_system polar", "config:5: hydro_coordinate_system = polar"),
    ],
)
def test_a_wrong_configuration_of_the_sampler_is_refused(sampler, tmp_path, keys, message):
    assert message in sampler(keys, status=1).stderr
    assert not (tmp_path / "out").exists()
