"""Running a folder of iS3D or iS3D2 as it stands."""

import cmath
import math
import re
import shutil

import pytest

HBARC = 0.1973269804
MASS, T, VOLUME = 0.13957, 0.15, 1000
PIONS = 40.805  # in that volume

COMMON = {
    "operation": 1, "mode": 1, "hrg_eos": 2, "dimension": 3, "df_mode": 1, "include_baryon": 0,
    "include_bulk_deltaf": 1, "include_shear_deltaf": 1, "include_baryondiff_deltaf": 0,
    "regulate_deltaf": 1, "outflow": 1, "deta_min": "1.e-5", "oversample": 1,
    "min_num_hadrons": "1.0e+7", "max_num_samples": 3, "fast": 1, "y_cut": 2.0, "sampler_seed": 1,
    "test_sampler": 0, "tau_min": 0, "tau_max": 12, "tau_bins": 3, "r_min": 0, "r_max": 4,
    "r_bins": 2, "pT_bins": 4, "y_bins": 5, "eta_cut": 3, "eta_bins": 6,
}  # fmt: skip
OWN = {
    1: {"set_FO_temperature": 0, "pT_lower_cut": 0.1, "pT_upper_cut": 1.3},
    2: {"phip_bins": 4, "pT_min": 0.1, "pT_max": 1.3},
}
TABLES = {
    1: ["pT_gauss_legendre_table", "phi_gauss_legendre_table", "y_trapezoid_table_21pt"],
    2: ["momentum/pT_table", "momentum/phi_table", "momentum/y_table"],
}
PT, PHI, Y = [0.2, 0.9], [0.1, 2.0, 4.0], [-0.5, 0.0]


@pytest.fixture
def folder(tmp_path):
    """Writes a folder whose gas is of pi+ and pi-, and gives the path of its parameters."""

    def write(version, u_x=0.0, volume=VOLUME, **keys):
        values = {**COMMON, **OWN[version], **keys}
        pion = f"pi {MASS} 0 1 0 0 0 0 3"
        files = {
            "iS3D_parameters.dat": "".join(
                f"{key}\t= {value}\t# a comment\n" for key, value in values.items() if value != ""
            ),
            "input/surface.dat": f"10 -1 2 0 {volume} 0 0 0 {u_x} 0 0 1.2 {T / HBARC} 0.2"
            + " 0" * 6,
            "PDG/pdg_smash.dat": "".join(
                f"{211 * q} {pion} {q} 1\n{211 * q} 1 1.0 {211 * q} 0 0 0 0\n" for q in (1, -1)
            ),
            "PDG/chosen_particles.dat": "211\n",
        }
        for name, points in zip(TABLES[version], [PT, PHI, Y], strict=True):
            files[f"tables/{name}.dat"] = "".join(f"{point}\t1.0\n" for point in points)
        for name, text in files.items():
            path = tmp_path / "my run" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return tmp_path / "my run/iS3D_parameters.dat"

    return write


def results(path):
    top = path.parent / "results"
    return {str(file.relative_to(top)): file.read_text() for file in top.rglob("*.dat")}


def rows(text):
    return [list(map(float, line.split())) for line in text.splitlines() if re.match(r"-?\d", line)]


def spectrum(y, phi, pT, u_x):
    energy = math.hypot(MASS, pT) * math.cosh(y)
    own = energy * math.hypot(1, u_x) - pT * math.cos(phi) * u_x
    return VOLUME * energy / math.expm1(own / T) / (2 * math.pi * HBARC) ** 3


def harmonic(y, pT, n, u_x):
    angles = [2 * math.pi * k / 64 for k in range(64)]
    return sum(spectrum(y, phi, pT, u_x) * math.cos(n * phi) for phi in angles) / 64


@pytest.mark.parametrize("version", [1, 2])
def test_spectra_flow_and_yields(particlize, folder, version):
    path, u_x = folder(version, u_x=0.6), 0.6
    for _ in range(2):  # a second run replaces the first
        particlize("run", path)
    got = results(path)
    place, flow = ("", "vn_continuous/") if version == 1 else ("continuous/",) * 2

    text = got.pop(f"{place}dN_pTdpTdphidy_211.dat")
    title, _, body = text.partition("\n")
    assert title.split("\t") == ["y", "phip", "pT", "dN_pTdpTdphidy"]
    assert [block.count("\n") for block in body.split("\n\n")] == [1] * 6 + [0]
    expected = [[y, phi, pT, spectrum(y, phi, pT, u_x)] for y in Y for phi in PHI for pT in PT]
    assert rows(text) == [pytest.approx(row, rel=1e-4) for row in expected]

    expected = [
        [y, pT, *(harmonic(y, pT, n, u_x) / harmonic(y, pT, 0, u_x) for n in range(1, 8))]
        for y in Y
        for pT in PT
    ]
    assert rows(got.pop(f"{flow}vn_211.dat")) == [pytest.approx(r, abs=2e-4) for r in expected]

    nodes = [0.02 * (i + 0.5) for i in range(250)]
    expected = [[y, sum(0.04 * math.pi * pT * harmonic(y, pT, 0, u_x) for pT in nodes)] for y in Y]
    assert rows(got.pop(f"{place}dN_dy_211.dat")) == [pytest.approx(r, rel=1e-3) for r in expected]

    if version == 1:
        assert got == {"dN_pTdpTdphidy.dat": body}
        return
    expected = [[y, pT, harmonic(y, pT, 0, u_x)] for y in Y for pT in PT]
    found = rows(got.pop("continuous/dN_2pipTdpTdy_211.dat"))
    assert found == [pytest.approx(row, rel=1e-3) for row in expected]
    expected = [
        [y, phi, sum(0.02 * pT * spectrum(y, phi, pT, u_x) for pT in nodes)]
        for y in Y
        for phi in PHI
    ]
    found = rows(got.pop("continuous/dN_dphidy_211.dat"))
    assert found == [pytest.approx(row, rel=2e-3) for row in expected]
    assert not got


def test_a_boost_invariant_yield(particlize, folder):
    path = folder(1, dimension=2)
    particlize("run", path)
    assert rows(results(path)["dN_dy_211.dat"]) == [pytest.approx([0, PIONS], rel=1e-3)]


def test_spacetime_distributions(particlize, folder):
    path = folder(2, operation=0, dimension=2)
    particlize("run", path)
    for name, centres, values in [
        ("dN_taudtaudy", [2, 6, 10], [0, 0, PIONS / 40]),
        ("dN_2pirdrdy", [1, 3], [0, PIONS / (12 * math.pi)]),
        ("dN_dphidy", [math.pi * k / 4 for k in (1, 3, 5, 7)], [0, 2 * PIONS / math.pi, 0, 0]),
    ]:
        expected = [pytest.approx(row, rel=1e-3) for row in zip(centres, values, strict=True)]
        assert list(map(tuple, rows(results(path)[f"continuous/{name}_211.dat"]))) == expected


def test_both_particle_lists_hold_the_hadrons_of_the_run(particlize, folder):
    path = folder(1, operation=2, dimension=2)
    oscar = rows(particlize("run", path, "-o", "-").stdout)
    assert len(oscar) == pytest.approx(12 * PIONS, abs=5 * math.sqrt(12 * PIONS))
    text = results(path)["particle_list_osc.dat"]
    assert rows(text) == [[h[9], *h[:4], *h[5:9]] for h in oscar]
    counts = [int(count) for count in re.findall(r"^# (\d+)$", text, re.MULTILINE)]

    particlize("run", folder(2, operation=2, dimension=2))
    events = [results(path)[f"particle_list_osc_{k}.dat"] for k in (1, 2, 3)]
    assert all(event.startswith("n pid px py pz E m x y z t\n0 211 ") for event in events)
    assert [len(rows(event)) for event in events] == counts
    found = [row[1:] for row in rows("".join(events))]
    assert found == [[h[9], *h[6:9], h[5], h[4], *h[1:4], h[0]] for h in oscar]
    assert "earlier run" in particlize("run", path, "--events", 2).stderr


def binned(values, low, high, count):
    """Each bin's centre, and the indices of the values in it."""
    width = (high - low) / count
    return [
        (low + (k + 0.5) * width, [i for i, x in values.items() if (x - low) // width == k])
        for k in range(count)
    ]


@pytest.mark.parametrize(("version", "dimension"), [(1, 2), (1, 3), (2, 2), (2, 3)])
def test_histograms_hold_the_hadrons_of_the_run(particlize, folder, version, dimension):
    path = folder(version, operation=2, test_sampler=1, dimension=dimension, y_cut=0.8, u_x=0.6)
    events, window = 20, 1.6
    oscar = particlize("run", path, "-o", "-", "--events", events, "--threads", 1).stdout
    got = results(path)
    particlize("run", path, "--events", events, "--threads", 2)
    assert results(path) == got

    hadrons = dict(enumerate(rows(oscar)))
    y = {i: math.atanh(h[8] / h[5]) for i, h in hadrons.items()}
    p = {i: complex(h[6], h[7]) for i, h in hadrons.items() if abs(y[i]) < window / 2}
    pT = {i: abs(p[i]) for i in p}
    assert len(p) > 300
    assert (len(p) < len(hadrons)) == (dimension == 3)

    def expect(names, expected):
        name = names[0] if version == 1 else f"sampled/{names[1]}/{names[1]}"
        assert rows(got.pop(f"{name}_211_test.dat")) == [pytest.approx(row) for row in expected]

    def density(values, low, high, count, measure):
        size = events * (high - low) / count
        return [[x, len(own) / size / measure(x)] for x, own in binned(values, low, high, count)]

    def ring(x):
        return 2 * math.pi * x * window

    eta = {i: math.atanh(h[3] / h[0]) + 1e-9 for i, h in hadrons.items()}  # 0 is an edge
    expect(["dN_deta/dN_deta", "dN_deta"], density(eta, -3, 3, 6, lambda _: 1))
    expect(["dN_dy/dN_dy", "dN_dy"], density(y, -0.8, 0.8, 5, lambda _: 1))
    names = ["momentum_distribution/dN_2pipTdpTdy", "dN_2pipTdpTdy"]
    expect(names, density(pT, 0.1, 1.3, 4, ring))
    names = ["spacetime_distribution/dN_taudtaudy_sampled", "dN_taudtaudy"]
    expect(names, density(dict.fromkeys(p, 10), 0, 12, 3, lambda tau: tau * window))
    names = ["spacetime_distribution/dN_twopirdrdy_sampled", "dN_2pirdrdy"]
    expect(names, density(dict.fromkeys(p, math.hypot(-1, 2)), 0, 4, 2, ring))
    flow = [
        [x, *(abs(sum((p[i] / pT[i]) ** n for i in own)) / len(own) for n in range(1, 8))]
        for x, own in binned(pT, 0.1, 1.3, 4)
    ]
    expect(["vn/vn", "vn"], flow)
    average = got.pop("sampled/" * (version - 1) + "dN_dy/dN_dy_211_average_test.dat")
    assert float(average) == pytest.approx(len(p) / events / window)

    if version == 1:
        counts = "".join(f"{n}\n" for n in re.findall(r"^# event \d+ out (\d+)", oscar, re.M))
        assert got.pop("yield_list.dat") == "sampled particle yield\n" + counts
        assert float(got.pop("mean_yield.dat")) == pytest.approx(len(hadrons) / events)
    else:
        for name, vectors in [("dN_dphipdy", p), ("dN_dphisdy", dict.fromkeys(p, -1 + 2j))]:
            phi = {i: cmath.phase(v) % (2 * math.pi) for i, v in vectors.items()}
            expect([None, name], density(phi, 0, 2 * math.pi, 4, lambda _: window))
    assert not got


def test_the_number_of_events(particlize, folder):
    def events(*flags, **keys):
        return particlize.json("run", folder(1, operation=2, **keys), *flags)["events"]

    assert events(oversample=0) == 1
    assert events(min_num_hadrons=1.5 * PIONS) == 2
    assert events() == 3
    assert events("--events", 2) == 2
    path = folder(1, operation=2, volume=1e-9, sampler_seed=-1)
    assert particlize.json("run", path)["results_omitted_events"] == 3
    assert results(path) == {"particle_list_osc.dat": ""}


def test_models_and_flags(particlize, folder):
    for number, model in enumerate(["grad", "chapman-enskog", "ptm", "ptb"], 1):
        assert particlize.json("run", folder(1, operation=2, df_mode=number))["deltaf"] == model
    assert particlize.json("run", folder(1, operation=2), "--deltaf", "ideal")["deltaf"] == "ideal"


def test_the_anisotropic_model(particlize, folder, tmp_path):
    path = folder(2, operation=2, df_mode=5, include_bulk_deltaf=0)
    result = particlize("run", path, "-o", "hadrons.oscar")
    assert "iS3D2 matches both pressures" in result.stderr
    header = (tmp_path / "hadrons.oscar").read_text()
    assert "deltaf=ptma" in header
    assert "pressure_min=0.01" in header
    assert "rematch=all" in header


def test_blanks_pasted_from_a_web_page(particlize, folder):
    path = folder(1, operation=2, max_num_samples="\xa02\xa0 \xa0")
    assert particlize.json("run", path)["events"] == 2


def test_results_never_replace_an_input(particlize, folder):
    path = folder(1, operation=2, test_sampler=1)
    for name in [path.name, "PDG/chosen_particles.dat", "input/surface.dat"]:
        assert "would overwrite the input" in particlize.error(
            "run", path, "-o", path.parent / name
        )


def test_ignored_keys_are_named(particlize, folder):
    said = particlize("run", folder(1, operation=2, set_FO_temperature=1, outflwo=1)).stderr
    ignored = re.search("keys ignored: (.*)", said)[1].split(", ")
    assert {"deta_min", "fast", "outflow", "tau_bins"} <= set(ignored)
    assert "y_cut" not in ignored
    assert "set_FO_temperature is ignored" in said
    assert "unknown key 'outflwo' is ignored; did you mean 'outflow'?" in said


@pytest.mark.parametrize(
    ("version", "keys", "message"),
    [
        (1, {"operation": 2, "test_sampler": 1, "pT_upper_cut": 0}, "must exceed pT_lower_cut"),
        (2, {"operation": 2, "test_sampler": 1, "y_bins": ""}, "the key y_bins is missing"),
        (1, {"mode": 2}, ":2: mode = 2, a surface of anisotropic hydrodynamics with PL matching"),
        (1, {"df_mode": 6}, ":5: df_mode = 6, the Chapman-Enskog expansion of anisotropic"),
        (1, {"df_mode": 5}, "the 14-moment approximation of anisotropic"),
        (2, {"df_mode": 7}, "is not supported; choose 1 to 5"),
        (1, {"dimension": 2.5}, ":4: dimension = 2.5, must be a whole number from 2 to 3"),
        (1, {"outflow": "yes"}, ":11: outflow: 'yes' is not a number"),
        (1, {"hrg_eos": ""}, "the key hrg_eos is missing"),
        (1, {"hrg_eos": 3}, "PDG/pdg_box.dat"),
        (1, {"operation": 0, "tau_max": 0}, "tau_max must exceed tau_min"),
        (1, {"mode": 6}, "input/surface.dat"),
    ],
)
def test_refusals(particlize, folder, version, keys, message):
    assert message in particlize.error("run", folder(version, **keys))


@pytest.mark.parametrize("operation", [0, 1])
def test_flags_that_the_tables_cannot_follow(particlize, folder, operation):
    path = folder(1, operation=operation)
    for name, value in [
        ("output", "t"), ("histograms", "t"), ("pt", "0:2:4"), ("y", 0), ("y_max", 1),
        ("observables", "momentum"), ("events", 1), ("yields", 211), ("output_format", "none"),
        ("seed", 1), ("conserve", "charges"), ("mu_b", 0.1),
    ]:  # fmt: skip
        message = particlize.error("run", path, f"--{name}={value}")
        assert f"the setting {name} does not apply" in message
        assert f"operation = {operation}" in message
    particlize("run", path, "--quadrature=fine", "--threads=1", "--temperature=0.14")


def test_flags_that_sampling_cannot_follow(particlize, folder):
    message = particlize.error("run", folder(1, operation=2), "--outflow=off")
    assert "the setting outflow does not apply" in message


def test_results_that_are_not_written_are_named(particlize, folder):
    assert "dN_dydeta, is not written" in particlize("run", folder(1, operation=0)).stderr
    assert "profile in eta" not in particlize("run", folder(2, operation=0)).stderr
    assert "spin polarization" in particlize("run", folder(2, mode=5)).stderr


def test_limits(particlize, folder, capped):
    for key in ("tau_bins", "r_bins", "phip_bins"):
        path = folder(2, operation=0, **{key: 2001})
        assert "from 1 to 2000" in particlize.error("run", path, **capped())
    path = folder(2)
    (path.parent / "tables/momentum/pT_table.dat").write_text("0.1 1\n" * 10_001)
    assert "at most 10000 points" in particlize.error("run", path, "--threads=1", **capped())


def test_decimal_commas_in_a_table_of_momenta(particlize, folder):
    path = folder(2)
    particlize("run", path)
    clean = results(path)
    for name in TABLES[2]:
        table = path.parent / f"tables/{name}.dat"
        table.write_text(table.read_text().replace(".", ","))
    particlize("run", path)
    assert results(path) == clean


def test_a_bad_table_of_momenta(particlize, folder):
    path = folder(2)
    (path.parent / "tables/momentum/pT_table.dat").write_text("0.1 1\n-2 1\n")
    assert "pT_table.dat:2: -2 must lie between" in particlize.error("run", path)


def test_a_fork_of_is3d_with_its_own_mode(particlize, root, tmp_path):
    shutil.copytree(root / "tests/data/cases/is3d-fork-mode-8", tmp_path / "fork")
    parameters = tmp_path / "fork/iS3D_parameters.dat"
    said = particlize("run", parameters).stderr
    assert "warning" in said and "mode = 8 belongs to a fork of iS3D" in said
    assert "unknown key" not in said

    parameters.write_text(parameters.read_text().replace("operation = 2", "operation = 1"))
    grids = {
        "pT/pT_uniform_table.dat": "0.0\n0.5\n",
        "pT/pT_gauss_table_48pt.dat": "0.7 1\n",
        "phi/phi_gauss_table_48pt.dat": "1.5 1\n",
        "y_trapezoid_table_21pt.dat": "0.25 1\n",
    }
    for name, text in grids.items():
        path = tmp_path / "fork/tables" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    assert "come from tables/pT/pT_uniform_table.dat" in particlize("run", parameters).stderr
    lines = (tmp_path / "fork/results/continuous/dN_pTdpTdphidy_211.dat").read_text().splitlines()
    points = [list(map(float, line.split()[:3])) for line in lines[1:] if line]
    assert points == [[0.25, 1.5, 0.0], [0.25, 1.5, 0.5]]

    events = 20000
    text = parameters.read_text().replace("operation = 1", "operation = 2")
    parameters.write_text(text.replace("test_sampler = 0", "test_sampler = 1"))
    summary = particlize.json("run", parameters, "--events", events, "--threads", 1)
    assert summary["hadrons"] / events == pytest.approx(40.75, abs=4.5 * math.sqrt(41 / events))
