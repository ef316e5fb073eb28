"""What version 1 promises to scripts and files. tests/data/version1 may grow, and never changes.

With PARTICLIZE_PIN_NAMES=1 in the environment, today's new names are added to names.txt there.
"""

import gzip
import math
import os
import re
import shutil
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from conftest import ROOT

STORED = ROOT / "tests" / "data" / "version1"
SURFACE = STORED / "surface.dat"
XS = "{http://www.w3.org/2001/XMLSchema}"
FEW = ["--seed", 1, "--events", 2000]

# Between them they give every part of a summary, and every table.
RUNS = {
    "inspect": ["inspect", SURFACE],
    "convert": ["convert", SURFACE, "-o", "convert.dat"],
    "coefficients": ["coefficients", "--temperature", 0.15],
    "sample": ["sample", SURFACE, *FEW, "--yields", 211, "--histograms", "sample", "-o", "a.oscar"],
    "conserving": ["sample", SURFACE, "--seed", 1, "--conserve", "charges", "--decays", "on"],
    "measure": ["measure", SURFACE, "--seed", 1, "--events", 5],
    "campaign": ["sample", "--surfaces", SURFACE, "--seed", 1, "-o", "b.oscar"],
    "spectra": ["spectra", SURFACE, "--species", 211, "--observables", "all", "-o", "spectra"],
    "final": ["spectra", SURFACE, "--species", 211, "--decays", "on", "--pt", 1, "-o", "final"],
    "validate": ["validate", SURFACE, *FEW, "--species", 211, "-o", "validate"],
}


def flags(particlize):
    commands = re.findall(r"^  (\w+) .*  \w", particlize("--help").stdout, re.MULTILINE)
    yield "commands", commands
    for command in commands:
        heads = re.findall(r"^  (?:(-\w), )?(--[\w-]+)", particlize(command, "-h").stdout, re.M)
        yield f"flags of {command}", [flag for head in heads for flag in head if flag]


def tags_and_words(particlize):
    schema = ElementTree.fromstring(particlize("describe", "schema").stdout)
    yield "roots", [element.get("name") for element in schema.findall(XS + "element")]
    for kind in schema.findall(XS + "complexType"):
        yield f"tags in {kind.get('name')}", [e.get("name") for e in kind.iter(XS + "element")]
    for kind in schema.findall(XS + "simpleType"):
        yield (
            f"values of {kind.get('name')}",
            [e.get("value") for e in kind.iter(XS + "enumeration")],
        )


def defaults(particlize):
    for section in particlize("describe", "settings").stdout.split("\n### "):
        stage = re.match(r"`<(\w+)>`", section)
        rows = re.findall(r"^\| `(\w+)` \| `(\S+)` \|", section, re.MULTILINE)
        yield f"defaults of {stage[1] if stage else 'settings'}", map("=".join, rows)


def keys(value, path=""):
    """Each key by its path, with the type of its value."""
    if isinstance(value, dict):
        return [key for name, member in value.items() for key in keys(member, f"{path}.{name}")]
    if isinstance(value, list):
        return [key for member in value for key in keys(member, path + "[]")]
    return [f"{path[1:]}:{ {bool: 'flag', str: 'text'}.get(type(value), 'number') }"]


def results(particlize):
    for name, words in RUNS.items():
        yield f"keys of {name}", keys(particlize.json(*words))
        for table in sorted((particlize.folder / name).glob("*.tsv")):
            columns = re.findall(r"^# (pdg\t.*)", table.read_text(), re.MULTILINE)[0].split("\t")
            yield f"columns of {name}/{table.name}", [f"{i}={c}" for i, c in enumerate(columns)]


def test_no_name_is_lost(particlize):
    found = {
        group: list(names)
        for source in (flags, tags_and_words, defaults, results)
        for group, names in source(particlize)
    }
    listing = STORED / "names.txt"
    lines = (line.split(": ") for line in listing.read_text().splitlines())
    promised = {group: names.split() for group, names in lines}
    if os.environ.get("PARTICLIZE_PIN_NAMES"):
        for group, names in found.items():
            promised[group] = list(dict.fromkeys(promised.get(group, []) + names))
        listing.write_text("".join(f"{g}: {' '.join(n)}\n" for g, n in promised.items() if n))

    assert len(promised) > 90
    lost = {group: set(names) - set(found.get(group, [])) for group, names in promised.items()}
    assert {group: names for group, names in lost.items() if names} == {}


def test_every_public_function_is_pinned():
    headers = "".join(path.read_text() for path in (ROOT / "core/include/particlize").iterdir())
    public = re.findall(r"^PZ_API [^;(]*?(pz_\w+)\(", headers, re.MULTILINE)
    pins = (ROOT / "tests/unit/test_c_promise.c").read_text()
    assert set(public) == set(re.findall(r"^FUNCTION\((\w+)", pins, re.MULTILINE)) != set()


def columns_of(text):
    names, *rows = (line.split() for line in text.splitlines() if not line.startswith("#"))
    return {name: [float(row[i]) for row in rows] for i, name in enumerate(names)}


def test_a_native_surface_keeps_its_meaning(particlize):
    stored = columns_of(SURFACE.read_text())
    assert stored.items() <= columns_of(particlize("convert", SURFACE, "-o", "-").stdout).items()

    u = np.array([stored[f"u_{axis}"] for axis in ("x", "y", "eta")])
    u = np.vstack([np.sqrt(1 + (u**2).sum(axis=0)), u])
    dsigma = np.array([stored[f"dsigma_{axis}"] for axis in ("tau", "x", "y", "eta")])
    got = particlize.json("inspect", SURFACE)
    assert (got["format"], got["boost_invariant"]) == ("native", False)
    assert got["volume"] == pytest.approx((u * dsigma).sum(), rel=1e-12)


def test_a_workflow_keeps_its_meaning(particlize, tmp_path):
    """1000 fm^3 at 150 MeV hold 40.805 pi+."""
    shutil.copytree(STORED, tmp_path / "old")
    got = particlize.json("run", "old/workflow.xml")
    assert (got["seed"], got["events"], got["deltaf"]) == (7, 100, "grad")
    assert got["hadrons"] == pytest.approx(4080.5, abs=5 * math.sqrt(4080.5))
    assert (tmp_path / "old/hadrons.oscar").read_text().startswith("#!OSCAR2013")
    assert (tmp_path / "old/hadrons.txt").read_text().startswith("HepMC::Version")


def layout_of(path):
    with h5py.File(path) as file:
        fields = {(name, *field) for name in file for field in file[name].dtype.descr}
        attributes = {(name, type(value)) for name, value in file.attrs.items()}
        fixed = {(name, file.attrs[name]) for name in ("format", "format_version", "units")}
    return fields | attributes | fixed


def test_whatever_reads_an_old_hdf5_file_reads_a_new_one(particlize, tmp_path):
    with particlize.start("sample", STORED / "box.dat", "-o", "new.h5") as process:
        if "this build has no hdf5" in process.communicate()[1]:
            pytest.skip("built without libhdf5")
    (tmp_path / "old.h5").write_bytes(gzip.decompress((STORED / "hadrons.h5.gz").read_bytes()))
    old = layout_of(tmp_path / "old.h5")
    assert ("hadrons", "px", "<f8") in old
    assert old <= layout_of(tmp_path / "new.h5")
