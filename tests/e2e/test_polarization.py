"""Spin polarization against closed forms, reference values and the formula in its plain form."""

import itertools
import os
import re
import subprocess

import h5py
import numpy as np
import pytest

HBARC = 0.1973269804
AXES = ("tau", "x", "y", "eta")
DBETA = [f"dbeta_{a}{b}" for a in AXES for b in AXES]
DALPHA = [f"dalpha_{a}" for a in AXES]
METRIC = np.diag([1.0, -1, -1, -1])
EPSILON = np.zeros((4, 4, 4, 4))
for order in itertools.permutations(range(4)):
    EPSILON[order] = np.linalg.det(np.eye(4)[list(order)])

# The degeneracy and B, S, Q of some species of the toy gas.
SPECIES = {211: (1, 0, 0, 1), 113: (3, 0, 0, 0), 3122: (2, 1, -1, 0), -3122: (2, -1, 1, 0)}
SPECIES[2224] = (4, 1, 0, 2)


@pytest.fixture
def gas(reference):
    return ["--hadrons", reference / "small_gas.dat"]


@pytest.fixture
def excerpt(root):
    """200 cells of a lumpy Au-Au event, as MUSIC's branch public_stable wrote them."""
    return root / "tests" / "data" / "cases" / "music_vorticity_excerpt.bin"


def write_cells(path, columns, invariant=False):
    table = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, columns.values())))
    kind = "boost-invariant" if invariant else "3+1d"
    np.savetxt(
        path, table, header=f"# particlize surface 1 {kind}\n{' '.join(columns)}", comments=""
    )
    return path


def random_cells(count, invariant, stress=0.004):
    """Cell i lies at x = i, by which its hadrons are known."""
    rng = np.random.default_rng(5)
    cells = {"tau": 6.0, "x": np.arange(count), "dsigma_tau": 300 / count, "mu_B": 0.4, "mu_S": 0.1}
    cells["T"] = rng.uniform(0.14, 0.16, count)
    sizes = {"u_x": 0.6, "u_y": 0.5, "dsigma_x": 100 / count, "pi_xx": stress, "pi_xy": stress}
    sizes |= {"Pi": 0.001, "V_x": 0.003, **dict.fromkeys(DBETA + DALPHA, 1.0)}
    if not invariant:
        sizes |= {"eta": 1.5, "u_eta": 0.4}
    return cells | {name: rng.uniform(-size, size, count) for name, size in sizes.items()}


def four_values(entry):
    """P and <P_z sin 2 phi> at the first pT, and then over all pT, in units of 1e-3."""
    at_pT = [entry[key][0] for key in ("P_x", "P_y", "P_z", "P_z_sin2phi")]
    return 1e3 * np.array([at_pT, [*entry["mean_P"], entry["mean_P_z_sin2phi"]]])


ACCELERATING = {"u_x": 0.5, "dbeta_tautau": 0.3, "dbeta_taux": -0.4, "dbeta_xx": -1}


@pytest.mark.parametrize(
    ("cell", "polarization", "shear", "key", "expected"),
    [
        ({"dbeta_yx": 2 / 3, "dbeta_xy": -2 / 3}, "thermal", "fluid", "P_z", 0.088326),
        ({"dbeta_yy": 2 / 3, "dbeta_xx": -2 / 3}, "thermal", "fluid", "P_z_sin2phi", 0.019674),
        (ACCELERATING, "thermal", "fluid", "P_z_sin2phi", 0.016139),
        (ACCELERATING, "thermal", "lab", "P_z_sin2phi", 0.013495),
        (ACCELERATING, "isothermal", "lab", "P_z_sin2phi", 0.002015),
    ],
)
def test_single_cells(particlize, box, gas, cell, polarization, shear, key, expected):
    words = [box(**cell), *gas, "--deltaf=ideal", "--pt=1", f"--spin-shear={shear}"]
    species = particlize.json("spectra", *words, "--polarization", polarization)["species"]
    assert [entry["pdg"] for entry in species] == [3122, -3122]
    for entry in species:
        assert entry[key][0] == pytest.approx(expected, abs=1e-6)


# Each row has P_x, P_y, P_z and <P_z sin 2 phi> at 1 GeV, and then over all pT.
EXCERPT_ROWS = """
isothermal off   off ideal  3122  -0.267  -5.352 1.976 -2.823  -0.561 -5.861 1.590 -1.679
isothermal fluid off ideal  3122  -2.081 -15.263 1.905  5.944  -1.640 -8.668 1.537  3.060
isothermal fluid on  ideal -3122  -2.348   1.841 0.666 -0.643  -0.840  2.108 0.549 -0.743
isothermal fluid off ideal  3334  -2.649 -12.618 0.876  3.882  -2.331 -8.237 0.824  2.713
isothermal fluid off ptm    3122  -3.909 -13.613 3.174  7.144  -2.556 -8.676 2.744  3.560
""".strip().splitlines()
MUSIC_ROWS = """
thermal    off   off ideal  3122   0     -3.951 0     -3.646   0     -3.657 0     -2.585
thermal    fluid off ideal  3122   0     -4.708 0     -2.663   0     -4.246 0     -1.859
thermal    fluid on  ideal  3122   0     -2.035 0     -1.453   0     -2.104 0     -1.028
thermal    lab   off ideal  3122   0     -4.801 0     -2.403   0     -4.265 0     -1.691
isothermal lab   off ideal  3122   0     -4.120 0      1.752   0     -3.581 0      1.248
""".strip().splitlines()
VHLLE_ROWS = """
thermal    off   off ideal  3122  -0.078 -1.348 0.008 -3.301  -0.101 -1.610 0.012 -2.531
thermal    fluid off ideal  3122  -0.200 -1.254 0.005 -1.084  -0.180 -1.479 0.015 -0.758
thermal    lab   off ideal  3122  -0.213 -1.420 0.015 -0.610  -0.182 -1.625 0.023 -0.442
isothermal lab   off ideal  3122  -0.206 -2.311 0.024  2.155  -0.140 -2.164 0.028  1.664
""".strip().splitlines()


def check_row(particlize, row, *words):
    """The promise is 2e-3 of a table's largest entry, and the rows have three decimals."""
    names = ("polarization", "spin-shear", "spin-hall", "deltaf", "species")
    settings = [f"--{name}={value}" for name, value in zip(names, row.split(), strict=False)]
    (entry,) = particlize.json("spectra", *words, *settings, "--pt=1")["species"]
    expected = np.array(row.split()[5:], float).reshape(2, 4)
    for got, wanted in zip(four_values(entry), expected, strict=True):
        assert got[:3] == pytest.approx(wanted[:3], abs=2e-3 * max(abs(wanted[:3])) + 5e-4)
        assert got[3] == pytest.approx(wanted[3], abs=2e-3 * abs(wanted[3]) + 5e-4)


@pytest.mark.parametrize("row", EXCERPT_ROWS[:4])
def test_music_public_stable(particlize, excerpt, row):
    """Without delta-f, the gas matters only through the species' own mass."""
    check_row(particlize, row, excerpt, "--y=1")


@pytest.mark.parametrize(
    ("surface", "y", "row"),
    [("music_vorticity_excerpt.bin", 1, EXCERPT_ROWS[4])]
    + [("music_auau_3d_vorticity.bin", 0, row) for row in MUSIC_ROWS]
    + [("vhlle_vorticity", 0, row) for row in VHLLE_ROWS],
)
def test_real_events(particlize, shared, surface, y, row):
    table = shared / "hadrons" / "pdg_smash.dat"
    check_row(particlize, row, shared / "surfaces" / surface, "--hadrons", table, f"--y={y}")


@pytest.mark.parametrize("model", ["grad", "chapman-enskog"])
def test_a_clamped_model_keeps_the_stated_accuracy(particlize, shared, model):
    """At these pT, the clamp removes most of the spectrum."""
    surface = shared / "surfaces" / "music_auau_3d_vorticity.bin"
    words = ["spectra", surface, "--polarization=thermal", f"--deltaf={model}", "--y=0.5"]
    fast, fine = (
        np.array([entry[key] for key in ("P_x", "P_y", "P_z")])
        for quadrature in ("fast", "fine")
        for entry in particlize.json(*words, "--species=3122", f"--quadrature={quadrature}")[
            "species"
        ]
    )
    assert abs(fast - fine).max() < 2e-3 * abs(fine).max()


def along_beam(rapidity):
    boost = np.eye(4)
    boost[0, 0] = boost[3, 3] = np.cosh(rapidity)
    boost[0, 3] = boost[3, 0] = np.sinh(rapidity)
    return boost


def cartesian(cell, eta):
    """The flow with an upper index, and the two gradients with lower ones."""
    flow = np.array([cell["u_x"], cell["u_y"], cell.get("u_eta", 0.0)])
    back = along_beam(-eta)
    D = back @ np.reshape([cell[name] for name in DBETA], (4, 4)) @ back
    u = along_beam(eta) @ [np.sqrt(1 + flow @ flow), *flow]
    return u, D, back @ [cell[name] for name in DALPHA]


def plain_spin(cell, hadron, invariant, polarization, shear, hall):
    g, *charges = SPECIES[hadron["pdg"]]
    p = np.array([hadron[name] for name in ("E", "px", "py", "pz")])
    if invariant:
        cell = cell | {name: 0.0 for name in DBETA + DALPHA if name[5:].count("eta") == 1}
    u, D, dalpha = cartesian(cell, np.arcsinh(hadron["z"] / cell["tau"]))
    if polarization == "isothermal":
        D = D - np.outer(D @ u, METRIC @ u)
    lab = along_beam(np.arctanh(p[3] / p[0]) if invariant else 0.0)[0]
    n = lab if shear == "lab" else u
    pull = (shear != "off") * (D + D.T) / 2 @ p - (hall == "on") * charges[0] * dalpha
    bracket = HBARC * (-(D - D.T) / 2 + 2 * np.outer(METRIC @ n, pull) / (n @ METRIC @ p))
    mu = charges[0] * cell["mu_B"] + charges[1] * cell["mu_S"]
    sign, s = (1 if g % 2 == 0 else -1), (g - 1) / 2
    f = 1 / (np.exp((u @ METRIC @ p - mu) / cell["T"]) + sign)
    contraction = np.einsum("mnrs,s,nr", EPSILON, METRIC @ p, bracket)
    return -s * (s + 1) / (6 * hadron["mass"]) * (1 - sign * f) * contraction


def sampled(particlize, *words):
    summary = particlize.json("sample", *words, "-o", "h.h5", "--seed=3")
    with h5py.File(particlize.folder / "h.h5") as file:
        return file["hadrons"][:], summary


def spins_of(hadrons):
    return np.column_stack([hadrons[f"spin{axis}"] for axis in "0xyz"])


@pytest.mark.parametrize("invariant", [False, True])
@pytest.mark.parametrize(
    "choice", ["thermal fluid on", "isothermal lab on", "thermal off on", "thermal lab off"]
)
def test_each_hadron_has_the_spin_of_the_formula(particlize, gas, tmp_path, invariant, choice):
    cells = random_cells(8, invariant)
    words = [write_cells(tmp_path / "s.dat", cells, invariant), *gas, "--widths=on", "--y-max=2"]
    words += ["--species", ",".join(map(str, SPECIES)), "--events", 1 if invariant else 4]
    polarization, shear, hall = choice.split()
    spin = ["--polarization", polarization, "--spin-shear", shear, "--spin-hall", hall]
    hadrons, _ = sampled(particlize, *words, *spin)
    assert set(hadrons["pdg"]) >= {211, 113, 3122, 2224}
    for hadron, got in zip(hadrons, spins_of(hadrons), strict=True):
        index = round(hadron["x"])
        cell = {name: np.broadcast_to(values, 8)[index] for name, values in cells.items()}
        expected = plain_spin(cell, hadron, invariant, polarization, shear, hall)
        assert got == pytest.approx(expected, abs=2e-5 * max(abs(expected)))
    if choice == "thermal fluid on":
        plain, _ = sampled(particlize, *words)
        assert "spin0" not in plain.dtype.names
        assert all(np.array_equal(plain[name], hadrons[name]) for name in plain.dtype.names)


@pytest.mark.parametrize("conserve", ["charges", "all", "pairs"])
def test_conserving_events_have_spins_too(particlize, gas, tmp_path, conserve):
    cells = random_cells(1, False) | {"x": 0, "dsigma_tau": 1000}
    words = [write_cells(tmp_path / "s.dat", cells), *gas, "--polarization=thermal"]
    if conserve == "pairs":
        cells |= {"mu_B": 0, "mu_S": 0, "V_x": 0}
        write_cells(tmp_path / "s.dat", cells)
    hadrons, _ = sampled(particlize, *words, "--conserve", conserve, "--events=2")
    hadrons = hadrons[np.isin(hadrons["pdg"], [113, 3122])]
    cell = {name: np.ravel(values)[0] for name, values in cells.items()}
    assert len(hadrons) > 5
    for hadron, got in zip(hadrons, spins_of(hadrons), strict=True):
        expected = plain_spin(cell, hadron, False, "thermal", "fluid", "off")
        assert got == pytest.approx(expected, abs=2e-5 * max(abs(expected)))


def test_large_spins_are_counted_and_not_clipped(particlize, box, gas):
    words = [box(dbeta_yx=8, dbeta_xy=-8), *gas, "--polarization=thermal", "--events=30"]
    hadrons, summary = sampled(particlize, *words, "--species=3122,2224,211")
    S = spins_of(hadrons)
    size = np.sqrt(-np.einsum("im,mn,in->i", S, METRIC, S))
    large = size > np.where(hadrons["pdg"] == 2224, 1.5, 0.5)
    assert 0 < summary["overpolarized"] == large.sum() < (size > 0).sum()


def test_text_has_the_spins_of_hdf5_or_a_warning(particlize, box, gas, tmp_path):
    words = [box(dbeta_yx=1, dbeta_taux=1), *gas, "--polarization=thermal"]
    hadrons, _ = sampled(particlize, *words)
    particlize("sample", *words, "--seed=3", "-o", "h.oscar")
    lines = (tmp_path / "h.oscar").read_text().splitlines()
    assert lines[0].endswith("pdg ID charge spin0 spinx spiny spinz")
    assert len(lines[0].split()) == len(lines[1].split())
    assert np.array_equal(np.loadtxt(lines)[:, 12:], spins_of(hadrons))
    assert "polarization is dropped" in particlize("sample", *words, "-o", "h.hepmc").stderr


def validate(particlize, surface, *words):
    words = [*words, "--polarization=thermal", "--spin-hall=on", "--observables=momentum"]
    summary = particlize.json("validate", surface, *words, "--pt=0:2.4:4", "--seed=1")
    tables = [row for row in summary["observables"] if row["name"].startswith(("pol", "Pz"))]
    assert len(tables) >= 5
    assert all(row["passed"] and row["dof"] > 0 for row in tables)


@pytest.mark.parametrize("invariant", [False, True])
def test_the_sampler_agrees_with_the_integral_for_every_model(particlize, gas, tmp_path, invariant):
    surface = write_cells(tmp_path / "s.dat", random_cells(3, invariant), invariant)
    message = particlize.error("sample", surface, "--deltaf=?", status=2)
    models = re.findall(r"(?<=[ (])([\w-]+)(?=,)", message[message.index("(") :])
    assert len(models) >= 5
    words = ["--species=2224", "--y=0:0.5:1", "--y-max=1", "--min-hadrons=1e5"]
    for model in models:
        validate(particlize, surface, *gas, *words, "--deltaf", model, "--spin-shear=lab")


def test_cells_too_narrow_for_a_grid_are_polarized_too(particlize, gas, tmp_path):
    cells = random_cells(300, True)
    for name in ("u_x", "u_y", "pi_xx", "pi_xy", "Pi", "V_x"):
        cells[name][0] = 0
    state = [f"--temperature={cells['T'][0]}", "--mu-b=0.4", "--mu-s=0.1"]
    beta_pi = particlize.json("coefficients", *gas, *state)["beta_pi"]
    # PTM then squeezes that cell's momenta along y to 1 + pi_yy / (2 beta_pi) = 0.1.
    cells["pi_yy"] = np.where(cells["x"] == 0, -1.8 * beta_pi, 0.0)
    cells["dbeta_yx"][0] = 600  # This one cell then gives most of the polarization.
    surface = write_cells(tmp_path / "s.dat", cells, True)
    validate(particlize, surface, *gas, "--species=3122", "--min-hadrons=2e5")


def test_spin_zero_has_no_polarization_and_spectra_do_not_change(particlize, excerpt):
    words = ["spectra", excerpt, "--species=211,3122", "--pt=0.5,1"]
    plain = particlize.json(*words)["species"]
    polarized = particlize.json(*words, "--polarization=isothermal")["species"]
    assert not four_values(polarized[0]).any()
    assert all(own.items() <= other.items() for own, other in zip(plain, polarized, strict=True))


def test_rematching_keeps_the_gradients(particlize, excerpt):
    words = [excerpt, "--polarization=isothermal", "--rematch=densities", "--pt=1", "--y=1"]
    assert particlize.json("spectra", *words)["species"][0]["mean_P"][1] < -5e-3
    assert spins_of(sampled(particlize, *words[:3], "--events=20")[0]).any()


def test_the_hall_term_goes_with_the_chemical_potential(particlize, box, gas):
    def P_z(*words):
        surface = box(dbeta_xx=0, dalpha_x=1, u_y=0.5)
        words = [*words, "--polarization=thermal", "--spin-hall=on", "--spin-shear=lab", "--pt=1"]
        return [
            entry["P_z"][0]
            for entry in particlize.json("spectra", surface, *gas, *words)["species"]
        ]

    own, anti = P_z()
    assert own == -anti != 0
    assert P_z("--deltaf=ptb") == P_z("--baryon=off") == [0, 0]


def native_columns(particlize, *words):
    lines = particlize("convert", *words).stdout.splitlines()
    return np.atleast_1d(np.genfromtxt([line for line in lines if line[0] != "#"], names=True))


def test_convert_keeps_gradients_only_if_asked(particlize, excerpt, tmp_path):
    cells = random_cells(3, False)
    surface = write_cells(tmp_path / "s.dat", cells)
    kept = native_columns(particlize, surface, "--polarization=thermal")
    assert all(np.array_equal(kept[name], cells[name]) for name in DBETA + DALPHA)
    assert "dbeta_xx" not in native_columns(particlize, surface).dtype.names
    for source in surface, excerpt:
        assert "gradients are left out" in particlize("convert", source).stderr
    bare = write_cells(tmp_path / "bare.dat", {"tau": 6, "dsigma_tau": 1, "T": 0.15})
    assert "left out" not in particlize("convert", bare).stderr
    partial = particlize("convert", excerpt, "--polarization=isothermal")
    assert "dbeta" not in partial.stdout and "gradients are not written" in partial.stderr
    assert "left out" not in partial.stderr


CELL = {name: float(np.ravel(values)[0]) for name, values in random_cells(1, False).items()}


@pytest.mark.parametrize("width", [72, 74])
def test_music_main_and_xscape_give_the_native_gradients(particlize, tmp_path, width):
    _, D, dalpha = cartesian(CELL, CELL["eta"])
    upper, T = HBARC * METRIC @ D @ METRIC, CELL["T"] / HBARC
    vorticity = -(upper - upper.T) / 2
    if width == 74:  # X-SCAPE has this term wrong.
        vorticity[0, 3] += CELL["u_eta"] / (CELL["tau"] * T)
    flow = np.array([CELL["u_x"], CELL["u_y"], CELL["u_eta"]])
    record = np.zeros(width, "f4")
    record[:5] = CELL["tau"], 0, 0, CELL["eta"], 1
    record[8:18] = np.sqrt(1 + flow @ flow), *flow, 1.5, T, 0, 0, 0, 1.75 / T
    record[-26:-20] = vorticity[np.triu_indices(4, 1)]
    record[-14:] = *((upper + upper.T) / 2)[np.triu_indices(4)], *(METRIC @ dalpha)
    record.tofile(tmp_path / "s.bin")
    (got,) = native_columns(particlize, "s.bin", "--polarization=thermal")
    for name in DBETA + DALPHA:
        assert got[name] == pytest.approx(CELL[name], abs=1e-5)


def test_vhlle_has_its_gradients_beside_the_surface(particlize, tmp_path):
    u, D, _ = cartesian(CELL, CELL["eta"])
    rows = [[CELL["tau"], x, 0, CELL["eta"], 1, 0, 0, 0, *u, 0.15, 0, 0, 0] for x in (0, 1)]
    np.savetxt(tmp_path / "freezeout.dat", [row + [0] * 11 for row in rows])
    words = ["freezeout.dat", "--format=vhlle", "--polarization=thermal"]
    assert "vorticity 1" in particlize.error("convert", *words)

    def write_beta(corona):
        header = f"The derivatives of β: 1/2\nNumber of corona cells: {corona}\nτ x y η"
        np.savetxt(
            tmp_path / "beta.dat", [[*rows[1], *D.ravel(), 0.3]], header=header, encoding="utf8"
        )

    write_beta(1)
    corona, cell = native_columns(particlize, *words)
    assert all(corona[name] == 0 and cell[name] == pytest.approx(CELL[name]) for name in DBETA)
    assert "spin_hall = off" in particlize.error("spectra", *words, "--spin-hall=on", "--json")
    write_beta(0)
    assert "beta.dat:4: column 2 is 1, but 0" in particlize.error("convert", *words)
    write_beta(2)
    assert "has no row to match" in particlize.error("convert", *words)


@pytest.mark.parametrize("command", ["sample", "spectra", "validate", "convert"])
def test_missing_gradients_are_refused_with_what_would_work(particlize, root, command):
    def refusal(surface):
        return particlize.error(command, surface, "--polarization=thermal", "--json")

    assert "no tensor" in refusal(root / "tests/fuzz/corpus/surface/compact")
    assert "output_vorticity 1" in refusal(root / "tests/data/cases/music-missing-part")


def test_what_public_stable_lacks_is_refused(particlize, excerpt):
    words = ["sample", excerpt, "--json", "--polarization"]
    assert "Include_vorticity_terms 1" in particlize.error(*words, "thermal")
    assert "spin_shear = fluid" in particlize.error(*words, "isothermal", "--spin-shear=lab")
    assert "decays = off" in particlize.error(*words, "isothermal", "--decays=on")
    assert "Hall term is incomplete" in particlize(*words, "isothermal", "--spin-hall=on").stderr


@pytest.mark.parametrize("smash", os.environ.get("PARTICLIZE_SMASH", "").split(":"))
def test_smash_reads_the_spins(particlize, box, tmp_path, smash):
    """Without collisions, SMASH must hand back the stable hadrons with the spins that it read."""
    if not smash:
        pytest.skip("PARTICLIZE_SMASH is not set")
    version = subprocess.run([smash, "-v"], capture_output=True, text=True, check=True).stdout
    if any(f"SMASH-{old}" in version for old in ("1.", "2.", "3.0", "3.1", "3.2")):
        pytest.skip("SMASH reads spins from version 3.3 on")
    surface = box(dbeta_yx=0.5, dbeta_xy=-0.5, dbeta_xeta=0.4, dsigma_tau=1e4)
    (tmp_path / "particles.txt").write_text(
        "π 0.138 0 - 111 211\nN 0.938 0 + 2112 2212\nΛ 1.116 0 + 3122\n", encoding="utf8"
    )
    (tmp_path / "decaymodes.txt").write_text("# Nothing decays.\n")
    words = ["--hadrons=particles.txt", "--species=3122", "--polarization=thermal", "--seed=1"]
    particlize("sample", surface, *words, "-o", "hadrons.oscar")
    spins = "spin0, spinx, spiny, spinz"
    (tmp_path / "config.yaml").write_text(
        "General: {Modus: List, Nevents: 1, Randomseed: 1, End_Time: 20, Time_Step_Mode: None}\n"
        "Modi: {List: {File_Directory: ., Filename: hadrons.oscar, "
        f"Optional_Quantities: [ID, charge, {spins}]}}}}\n"
        'Collision_Term: {No_Collisions: true, Strings: false, Spin_Interactions: "On"}\n'
        f"Output: {{Particles: {{Format: [ASCII], Quantities: [px, {spins}]}}}}\n"
    )
    command = [
        smash,
        "-i",
        "config.yaml",
        "-p",
        "particles.txt",
        "-d",
        "decaymodes.txt",
        "-o",
        "./out",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    given = np.loadtxt(tmp_path / "hadrons.oscar")[:, [6, 12, 13, 14, 15]]
    (output,) = (tmp_path / "out").glob("particle_lists*")
    read = np.loadtxt(output)
    assert len(given) > 5
    assert read[read[:, 0].argsort()] == pytest.approx(given[given[:, 0].argsort()], rel=1e-5)
