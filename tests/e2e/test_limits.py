"""Limits and failed allocations, under a cap on memory."""

import gzip
import os
import re
import struct

import pytest

HEADER = "# particlize surface 1 3+1d\ntau dsigma_tau T\n"
PION = "211 pi 0.14 0 1 0 0 0 0 3 1"
SMASH_PIONS = "π 0.138 0 - 111 211\nρ 0.776 0.149 - 113 213\n"  # noqa: RUF001


def hadron_rows(count):
    codes = (1000 * (10_000 + i) + 111 for i in range(count))
    return "".join(f"{code} h 1.0 0 1 0 0 0 0 1 0 1\n{code} 1 1 {code} 0 0 0 0\n" for code in codes)


def channel_rows(count):
    return f"{PION} {count}\n" + "211 2 1 22 22 0 0 0\n" * count


def charged_rows():
    """288 combinations of B, S and Q, with the antibaryons."""
    charges = [(b, s, q) for b in (1, 2, 3, 4) for s in range(-3, 3) for q in range(-3, 3)]
    return "".join(
        f"{code} h {b}.0 0 1 {b} {s} 0 0 1 {q} 1\n{code} 1 1 {code} 0 0 0 0\n"
        for code, (b, s, q) in enumerate(charges, 10_002_212)
    )


def gzip_bomb():
    return gzip.compress(HEADER.encode()) + gzip.compress((b" " * 1023 + b"\n") * 8192) * 500


def stages(count, settings=""):
    source = f"<SoftParticlization><particlize>{settings}</particlize></SoftParticlization>"
    files = f"<Afterburner>{'<file/>' * count}</Afterburner>"
    return f"<workflow><Hydro><gubser/></Hydro>{source}{files}</workflow>"


@pytest.mark.parametrize(
    ("line", "content", "message"),
    [
        ("sample big", lambda: "1" * (2 << 20), "big:1: the line is longer than 1048576 bytes"),
        ("sample /dev/zero", None, "/dev/zero"),
        ("sample big", gzip_bomb, "expand more than 100-fold"),
        ("sample big", lambda: "1 " * 100_000, "100000 columns"),
        ("sample big", lambda: "a title\n" * 33 + "1 2 3", 'big:33: column 1 holds "a"'),
        ("sample big", lambda: HEADER + "1 1e20 0.15", "the limit is 2e+08"),
        ("sample box.dat --hadrons big", lambda: hadron_rows(17_000), "16384"),
        ("sample box.dat --hadrons big", lambda: channel_rows(262_145), "262144 decay channels"),
        ("sample box.dat --hadrons big", lambda: f"{PION} 1\n211 6 1" + " 211" * 6, "big:2: "),
        ("sample box.dat --hadrons big", lambda: PION + " " * 1024 + "0", "of 1024 bytes"),
        ("sample box.dat --hadrons big", lambda: PION.replace("0.14", "21") + " 0", "and 20 GeV"),
        ("sample box.dat --conserve charges --hadrons big", charged_rows, "256 combinations"),
        ("sample box.dat --exclude big", lambda: "\n".join(map(str, range(1, 17_000))), "16384"),
        ("run big", lambda: "<a>" * 100_000, "at most 16 deep"),
        ("run big", lambda: "<!-- a comment -->\n" * 300_000, "at most 4000000 bytes"),
        ("run big", lambda: "<a " + " ".join(f'a{i}=""' for i in range(10_001)) + "/>", "10000"),
        ("run big", lambda: stages(0, f"<species>{'211,' * 250_001}</species>"), "1000000 bytes"),
        ("run big", lambda: stages(100), "at most 64 stages"),
        ("run big.dat", lambda: "fast = 1\n" * 100_000, "at most 1000 keys"),
    ],
)
def test_input_past_a_limit_is_refused(particlize, box, tmp_path, capped, line, content, message):
    box()
    if content:
        data = content()
        (tmp_path / line.split()[-1]).write_bytes(data if type(data) is bytes else data.encode())
    assert message in particlize.error(*line.split(), "--threads", 1, **capped())


@pytest.mark.parametrize(
    ("start", "cell", "parts"),
    [
        (HEADER.encode(), b"1 1 0.15\n", 1),
        (HEADER.encode(), b"1 1 0.15\n", 3),
        (b"", struct.pack("16d", 1, 0, 0, 1, *[0] * 12), 1),
    ],
    ids=["text", "parts", "binary"],
)
def test_too_many_cells_are_refused_by_the_size(particlize, tmp_path, capped, start, cell, parts):
    """The files have the size of 210 million cells, but past those that are read they are holes."""
    paths = [tmp_path / f"part{i}" for i in range(parts)]
    for path in paths:
        path.write_bytes(start + cell * (530_000 if path == paths[0] else 1))
        os.truncate(path, len(cell) * 210_000_000 // parts)
    said = particlize.error("sample", *paths, "--temperature=0.15", "--threads=1", **capped())
    assert re.search("about 2(0[7-9]|10) million cells, but it may have at most 200 million", said)
    for path in paths:
        path.unlink()


def test_cells_past_their_limits_are_refused(particlize, box, capped):
    for name, value, limit in [
        ("T", 0.0049, 0.005), ("T", 0.51, 0.5), ("mu_B", 1.6, 1.5), ("mu_S", -1.6, 1.5),
        ("mu_Q", 1.6, 1.5), ("eta", -21, 20), ("u_x", 1001, 1000), ("dsigma_y", 2e30, 1e30),
        ("x", 2e6, 1e6), ("Pi", -2e6, 1e6),
    ]:  # fmt: skip
        said = particlize.error("sample", box(**{name: value}), "--threads", 1, **capped())
        assert f"box.dat:3: {name} = {value:g}" in said
        assert f" {limit:g}" in said


def test_counts_past_their_limits_are_refused(particlize, box, capped):
    for flag, limit in [("--events=2e18", "1e+18"), ("--threads=1025", "1024")]:
        assert limit in particlize.error("sample", box(), flag, status=2, **capped())


def test_a_fourth_daughter_in_smashs_layout_is_refused(particlize, box, tmp_path, capped):
    (tmp_path / "particles.txt").write_text(SMASH_PIONS)
    (tmp_path / "decaymodes.txt").write_text("ρ\n1. 1 π π π π\n")  # noqa: RUF001
    words = ["sample", box(), "--hadrons=particles.txt", "--decays=on", "--threads=1"]
    assert "2 or 3 daughters" in particlize.error(*words, **capped())


def test_grids_past_their_limits_are_refused(particlize, box, capped):
    words = ["spectra", box(), "--threads", 1, "--json", "--pt"]
    assert "10000" in particlize.error(*words, "0:3:1000000000", status=2, **capped())
    assert "too large" in particlize.error(*words, "0:3:10000", "--y=-5:5:10000", **capped())


def test_an_event_too_large_for_memory_leaves_no_file(particlize, box, tmp_path, capped):
    (tmp_path / "hadrons.oscar").write_text("earlier")
    said = particlize.error("sample", box(dsigma_tau=5e7), "--threads", 1, **capped(seconds=30))
    assert "out of memory" in said


def test_a_surface_too_large_for_memory_leaves_no_file(particlize, capped):
    text = HEADER + "1 1 0.15\n" * 2_000_000
    said = particlize.error("convert", "-", "-o", "out", input=text, **capped(seconds=30))
    assert "out of memory" in said


def test_tables_too_large_for_memory_leave_no_file(particlize, box, capped):
    words = ["spectra", box(), "--threads", 1, "-o", "tables", "--pt", "0:3:2000", "--y=-5:5:1000"]
    assert "out of memory" in particlize.error(*words, **capped())
