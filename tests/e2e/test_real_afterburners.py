"""The stages with the real programs, each of which runs if a variable gives its path.

PARTICLIZE_SMASH may name several, separated by colons. PARTICLIZE_CASCADE_CACHE may name a folder
that keeps their tables, which take SMASH most of a minute.
"""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

PROGRAMS = os.environ.get("PARTICLIZE_SMASH", "").split(":")
EVENTS = 20
PT_EDGES = [0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.1, 1.5, np.inf]  # GeV


@pytest.fixture
def flow(tmp_path):
    """Writes a workflow with a small blast wave, which emits some 13 `radius`^2 hadrons."""

    def write(tag, program, parameters="", radius=3):
        if not program:
            pytest.skip(f"the path of {tag} is not given")
        cache = Path(
            os.environ.get("PARTICLIZE_CASCADE_CACHE", tmp_path), program.replace("/", "_")
        )
        (tmp_path / "flow.xml").write_text(
            f"""<workflow> <Random> <seed>1</seed> </Random>
            <Hydro> <blast_wave> <tau>6</tau> <radius>{radius}</radius> </blast_wave> </Hydro>
            <SoftParticlization> <particlize>
              <events>{EVENTS}</events> <y_max>1</y_max>
            </particlize> </SoftParticlization>
            <Afterburner> <{tag}>
              <executable>{Path(program).resolve()}</executable> <cache>{cache}</cache>
              <output>final.dat</output> <keep_work>on</keep_work> {parameters}
            </{tag}> </Afterburner> </workflow>"""
        )
        return "run", "flow.xml"

    return write


def oscar_events(path):
    blocks = re.findall(r"# event [^\n]* out \d+\n(.*?)# event", path.read_text(), re.S)
    return [[[float(x) for x in row.split()] for row in block.splitlines()] for block in blocks]


def totals(rows, columns):
    return [sum(row[column] for row in rows) for column in columns]


@pytest.mark.parametrize("program", PROGRAMS)
def test_smash_keeps_every_events_energy_and_charge(particlize, flow, tmp_path, program):
    summary = particlize.json(*flow("smash", program))
    work = tmp_path / "final.dat.work"
    before, after = oscar_events(work / "input.dat"), oscar_events(tmp_path / "final.dat")
    assert len(before) == len(after) == summary["smash"]["events"] == EVENTS
    for sampled, final in zip(before, after, strict=True):
        # A lost pion would be 0.138 GeV; SMASH prints nine digits.
        columns = (5, 6, 7, 8, 11)
        assert totals(final, columns) == pytest.approx(totals(sampled, columns), abs=1e-5)
    assert summary["smash"]["hadrons"] > summary["hadrons"] > 1000
    assert re.findall(r"WARN +(\w+)", (work / "log.txt").read_text()) == ["DecayModes"]


@pytest.mark.parametrize("program", PROGRAMS)
def test_smash_takes_empty_events_and_a_configuration(particlize, flow, tmp_path, program):
    (tmp_path / "more.yaml").write_text(
        "# Decays alone.\nCollision_Term:\n  No_Collisions: true\n"
        "General:\n  End_Time: 77\n  Nevents: 1\n"
    )
    particlize(*flow("smash", program, "<config>more.yaml</config>", radius=0.25))
    before = oscar_events(tmp_path / "final.dat.work" / "input.dat")
    after = oscar_events(tmp_path / "final.dat")
    assert [bool(event) for event in before] == [bool(event) for event in after]
    assert 0 < after.count([]) < EVENTS
    assert {row[0] for event in after for row in event} == {77}


@pytest.mark.parametrize("program", PROGRAMS)
def test_smash_decays_every_drawn_mass(particlize, flow, tmp_path, program):
    (tmp_path / "more.yaml").write_text("Collision_Term:\n  No_Collisions: true\n")
    words = flow("smash", program, "<config>more.yaml</config>", radius=15)
    summary = particlize.json(*words, "--widths", "on")
    after = oscar_events(tmp_path / "final.dat")
    assert summary["hadrons"] > 30000
    assert sum(row[5] for event in after for row in event) == pytest.approx(summary["energy"])


def pt_counts(events, pdg, stretch=1):
    """A histogram for each event, of a hadron and its antiparticle."""
    chosen = (event[abs(event[:, 9]) == pdg] for event in events)
    pts = (stretch * np.hypot(rows[:, 6], rows[:, 7]) for rows in chosen)
    return np.array([np.histogram(pt, PT_EDGES)[0] for pt in pts])


def p_value(differences):
    """Of chi^2 for a mean of zero. Two histograms of one event share their primaries, and one
    decay fills several bins, so the covariance comes from the events and not from Poisson's law.
    """
    total = differences.sum(axis=0)
    return stats.chi2.sf(total @ np.linalg.solve(differences.T @ differences, total), len(total))


@pytest.mark.parametrize("program", PROGRAMS)
def test_our_decays_give_smashs_spectra(particlize, flow, tmp_path, program):
    (tmp_path / "more.yaml").write_text("Collision_Term:\n  No_Collisions: true\n")
    words = [*flow("smash", program, "<config>more.yaml</config>", radius=6), "--events", 400]
    table = re.search(r"species \((.*)\)", particlize(*words, timeout=1200).stderr)[1]
    workflow = tmp_path / "flow.xml"
    workflow.write_text(re.sub(r"(?s)<Afterburner>.*</Afterburner>", "", workflow.read_text()))
    particlize(*words, "--hadrons", table, "--decays", "on", "-o", "ours.oscar")

    ours, theirs = (
        [np.array(event) for event in oscar_events(tmp_path / name)]
        for name in ("ours.oscar", "final.dat")
    )
    for one, other in zip(ours, theirs, strict=True):  # the primaries were the same
        assert one[:, 5:9].sum(axis=0) == pytest.approx(other[:, 5:9].sum(axis=0), abs=1e-5)
    # Each test must also notice momenta that are stretched by a few percent.
    for pdg, stretch in ((211, 1.02), (321, 1.04), (2212, 1.06)):
        smash = pt_counts(theirs, pdg)
        assert p_value(pt_counts(ours, pdg) - smash) > 1e-3
        assert p_value(pt_counts(ours, pdg, stretch) - smash) < 1e-3


def urqmd_events(path):
    blocks = [block.splitlines()[3:] for block in path.read_text().split("pvec:")[1:]]
    return [[[float(x) for x in r.split()] for r in block if r[0] == " "] for block in blocks]


def final_charges(path, flavour):
    if flavour == "iebe":
        return [totals(event, [11])[0] for event in urqmd_events(path)]
    blocks = [block.splitlines()[1:] for block in path.read_text().split("#")[1:]]
    return [sum(int(row.split()[1]) for row in block) for block in blocks]


@pytest.mark.parametrize("radius", [3, 0.25])
@pytest.mark.parametrize("flavour", ["duke", "iebe"])
def test_urqmd_converts_every_hadron(particlize, flow, tmp_path, flavour, radius):
    variable = {"duke": "PARTICLIZE_URQMD_DUKE", "iebe": "PARTICLIZE_URQMD_IEBE"}[flavour]
    program = os.environ.get(variable, "")
    words = flow("urqmd", program, f"<flavour>{flavour}</flavour>", radius)
    summary = particlize.json(*words, "-o", "sampled.oscar")
    sampled = [event for event in oscar_events(tmp_path / "sampled.oscar") if event]
    assert summary["urqmd"]["omitted_events"] == EVENTS - len(sampled)
    assert (len(sampled) < EVENTS) == (radius < 1)

    converted = urqmd_events(tmp_path / "final.dat.work" / "fort.10")
    assert [len(event) for event in converted] == [len(event) for event in sampled]
    assert all(abs(row[9]) != 99 for event in converted for row in event)
    final = tmp_path / "final.dat"
    assert final_charges(final, flavour) == [totals(event, [11])[0] for event in sampled]

    first = final.read_bytes()
    particlize(*words)
    assert final.read_bytes() == first


@pytest.mark.parametrize("tag", ["smash", "urqmd"])
def test_measure_sums_the_final_hadrons(particlize, flow, tmp_path, tag):
    program = PROGRAMS[0] if tag == "smash" else os.environ.get("PARTICLIZE_URQMD_DUKE", "")
    words = flow(tag, program)
    workflow = tmp_path / "flow.xml"
    workflow.write_text(workflow.read_text().replace("</Afterburner>", "<measure/></Afterburner>"))
    (row,) = particlize.json(*words)["rows"]
    final = np.loadtxt(tmp_path / "final.dat")
    if tag == "smash":
        charge, pT, phi = final[:, 11], np.hypot(*final.T[6:8]), np.arctan2(*final.T[[7, 6]])
        eta = np.arcsinh(final[:, 8] / pT)
    else:
        charge, pT, phi, eta = final.T[[1, 2, 5, 7]]
    chosen = (charge != 0) & (abs(eta) < 0.5)
    sums = row["selections"]["charged"]
    assert row["events"] == EVENTS
    assert sums["N"] == chosen.sum() > 500
    assert sums["sum_pT"] == pytest.approx(pT[chosen].sum())
    assert complex(*sums["Q"][1]) == pytest.approx(np.exp(2j * phi[chosen]).sum())
