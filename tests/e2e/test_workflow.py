"""Workflow XML, through `particlize run`."""

import math
import random
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

FLOW = """<workflow>
  <Random> <seed>7</seed> </Random>
  <Hydro> <surface_file> <path>böx.dat</path> </surface_file> </Hydro>
  <SoftParticlization>
    <particlize> <deltaf>grad</deltaf>
      <events>3</events> </particlize>
  </SoftParticlization>
  <Afterburner> <file> <output>out.oscar</output> </file> </Afterburner>
</workflow>
"""
EVENTS = "<events>3</events>"
FILE = "<file> <output>out.oscar</output> </file>"
SOURCE = "<surface_file> <path>böx.dat</path> </surface_file>"


@pytest.fixture
def flow(box, tmp_path):
    """Writes flow.xml, with some text replaced, beside its surface."""
    box("böx.dat", pi_xx=0.01, Pi=-0.003)

    def write(old="", new="", encoding="utf-8", text=FLOW):
        assert old in text
        (tmp_path / "flow.xml").write_bytes(text.replace(old, new).encode(encoding))
        return tmp_path / "flow.xml"

    return write


def by_flags(particlize, *more):
    flags = ["--seed", 7, "--deltaf", "grad", "--events", 3, "-o", "-"]
    return particlize("sample", "böx.dat", *flags, *more).stdout


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{FLOW}'


VARIATIONS = {
    "plain": {},
    "crlf": {"old": "\n", "new": "\r\n"},
    "bom": {"encoding": "utf-8-sig", "text": declared("UTF-8")},
    "utf-16": {"encoding": "utf-16", "text": declared("UTF-16")},
    "utf-16 that says utf-8": {"encoding": "utf-16", "text": declared("UTF-8")},
    "latin-1": {"encoding": "latin-1", "text": declared("ISO-8859-1")},
    "case": {"old": "<deltaf>grad</deltaf>", "new": "<DeltaF>\n  GRAD\n</DeltaF>"},
    "comment": {"old": ">3<", "new": "><!-- 4 --><![CDATA[3]]>&#101;0<"},
    "jetscape": {
        "text": FLOW.replace("workflow", "jetscape"),
        "old": "particlize>",
        "new": "CustomModuleParticlize>",
    },
    "schema": {
        "old": "<workflow>",
        "new": '<workflow xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        'xsi:noNamespaceSchemaLocation="workflow.xsd">',
    },
    "one block": {
        "text": FLOW.replace(FILE, "").replace("<seed>7</seed>", ""),
        "old": EVENTS,
        "new": EVENTS + "<seed>7</seed> <output>out.oscar</output>",
    },
}


@pytest.mark.parametrize("name", VARIATIONS)
def test_xml_equals_flags(particlize, flow, tmp_path, name):
    (tmp_path / "elsewhere").mkdir()
    particlize("run", flow(**VARIATIONS[name]), cwd=tmp_path / "elsewhere")
    assert (tmp_path / "out.oscar").read_text() == by_flags(particlize)


def test_flags_override_xml(particlize, flow, tmp_path):
    flags = ["--deltaf", "ptm", "--seed", 8]
    assert particlize("run", flow(), *flags, "-o", "-").stdout == by_flags(particlize, *flags)
    assert not (tmp_path / "out.oscar").exists()
    assert "no stage of this workflow reads mu_b" in particlize("run", flow(), "--mu-b=0.1").stderr


def test_paths_are_relative_to_the_file_but_words_are_not(particlize, flow, reference, tmp_path):
    shutil.copy(reference / "small_gas.dat", tmp_path)
    (tmp_path / "codes").write_text("211\n")
    for table in ["small_gas.dat", "UrQMD_Duke"]:
        path = flow(EVENTS, f"{EVENTS}<hadrons>{table}</hadrons><species>codes</species>")
        particlize("run", path, cwd=reference / "cells")
        expected = by_flags(particlize, "--hadrons", table, "--species", 211)
        assert (tmp_path / "out.oscar").read_text() == expected


def test_the_block_of_defaults_changes_nothing(particlize, flow, root, tmp_path):
    block = (root / "xml/jetscape_defaults.xml").read_text()
    particlize("run", flow(text=re.sub("(?s)<particlize>.*</particlize>", block, FLOW)))
    expected = particlize("sample", "böx.dat", "--seed", 7, "-o", "-").stdout
    assert (tmp_path / "out.oscar").read_text() == expected


def test_several_parts_and_files(particlize, flow, box, tmp_path):
    box("b.dat")
    second = "<file><output>b</output><output_format>hepmc3</output_format></file>"
    text = FLOW.replace("</path>", "</path><path>b.dat</path>")
    assert particlize.json("run", flow(FILE, FILE + second, text=text))["cells"] == 2
    assert (tmp_path / "out.oscar").read_text() == by_flags(particlize, "b.dat")
    assert (tmp_path / "b").read_text() == by_flags(particlize, "b.dat", "--output-format=hepmc3")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("deltaf>", "detlaf>", ":5: <detlaf>: unknown tag in <particlize>; did you mean <deltaf>?"),
        ("path>", "pth>", ":3: <pth>: unknown tag in <surface_file>; did you mean <path>?"),
        ("output>", "ouptut>", ":8: <ouptut>: unknown tag in <file>; did you mean <output>?"),
        ("seed>", "sead>", ":2: <sead>: unknown tag in <Random>; did you mean <seed>?"),
        ("Hydro>", "Hidro>", ":3: <Hidro>: unknown tag in <workflow>; did you mean <Hydro>?"),
        ("particlize>", "particlise>", "did you mean <particlize>?"),
        ("workflow>", "flow>", ":1: <flow>: the outermost tag must be"),
        ("<file>", "<file>" + EVENTS, ":8: <events>: belongs in <particlize> or <validate>, not"),
        (EVENTS, "<path>a</path>", ":6: <path>: belongs in <surface_file>, not in <particlize>"),
        (EVENTS, "<mu_b>0.1</mu_b>", ":6: <mu_b>: belongs in <blast_wave> or <gubser>"),
        (SOURCE, FILE, ":3: <file>: belongs in <Afterburner>, not in <Hydro>"),
        (">3<", "><y_max>3</y_max><", ":6: <y_max>: stands in <events>"),
        (EVENTS, "<deltaf>grad</deltaf>", ":6: <deltaf>: repeated; the first is on line 5"),
        ("</workflow>", "<Random/></workflow>", ":9: <Random>: repeated; the first is on line 2"),
        (SOURCE, SOURCE + "<gubser/>", ":3: <gubser>: <Hydro> takes one stage"),
        (EVENTS, "<seed>8</seed>", ":6: <seed>: another block has set it to 7"),
        (EVENTS, "<temperature>0.15x</temperature>", ":6: <temperature>: '0.15x' is not a number"),
        (EVENTS, "<format>musik</format>", "did you mean 'music'?"),
        (EVENTS, "<events/>", ":6: <events>: the value is missing"),
        (EVENTS, "events 3", ":6: <particlize> mixes tags with the text 'events 3'"),
        (FILE, "<file>out</file>", ":8: <file>: holds the text 'out'"),
        (FILE, "<file/>", ":8: <file>: needs an <output>"),
        (FILE, FILE + FILE.replace("out.", "./out."), "two stages would write to"),
        (FILE, FILE * 70, "at most 64 stages"),
        ("out.oscar", "flow.xml", "would overwrite the input"),
        ("particlize>", "inspect>", ":8: <file>: gets no hadrons from <inspect>"),
        (SOURCE, "", ":3: <Hydro>: the workflow needs a stage in <Hydro>"),
        (SOURCE, "<surface_file/>", ":3: <surface_file>: needs a <path>"),
        (SOURCE, "<gubser><T0>0.1</T0></gubser>", ":3: <gubser>: the flow starts at"),
        (SOURCE, "<blast_wave><velocity>1</velocity></blast_wave>", ":3: <velocity>: 1 is outside"),
        ("böx", "absent", ":3: <surface_file>: "),
        ("<particlize>", '<particlize events="3">', ":5: <particlize> has the attribute 'events'"),
        ("</events>", "</event>", ":6: not valid XML"),
        ("</workflow>", "", "not valid XML"),
        (">3<", ">&three;<", ":6: not valid XML"),
        (FLOW, "\n", ":2: not valid XML"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_name_their_place(particlize, flow, old, new, message):
    text = particlize.error("run", flow(old, new))
    assert message in text
    assert re.fullmatch(r"particlize: error: .*flow\.xml:\d+: .*\n", text)


def test_json_is_alone_on_standard_output(particlize, flow):
    assert "where the JSON goes" in particlize.error("run", flow("out.oscar", "-"), "--json")


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE workflow [<!ENTITY e SYSTEM "three.txt">]>',
        '<!DOCTYPE workflow SYSTEM "three.dtd">',
        '<!DOCTYPE workflow [<!ENTITY a "3"><!ENTITY e "&a;&a;">]>',
    ],
)
def test_entities_are_never_loaded(particlize, flow, tmp_path, doctype):
    (tmp_path / "three.txt").write_text("3")
    (tmp_path / "three.dtd").write_text('<!ENTITY e "3">')
    path = flow(">3<", ">&e;<", text=doctype + FLOW)
    assert "flow.xml:1: a DOCTYPE is not allowed" in particlize.error("run", path)


def test_limits(particlize, flow):
    attributes = "\n".join(f'a{i}=""' for i in range(200_000))
    for text, message in [
        ("<a>" * 100_000, "at most 16 deep"),
        ("<!-- a comment -->\n" * 300_000, "at most 4000000 bytes"),
        (f"<a {attributes}/>", "more than 10000 attributes"),
    ]:
        assert message in particlize.error("run", flow(text=text))


def test_damaged_files_end_in_one_line(particlize, flow):
    rng = random.Random(1)
    for _ in range(60):
        start = rng.randrange(len(FLOW))
        text = FLOW[:start] + rng.choice("<>/&\0") + FLOW[start + rng.randrange(1, 9) : -2]
        assert re.fullmatch(r"particlize: error: .*\n", particlize.error("run", flow(text=text)))


def test_a_blast_wave_emits_its_volume(particlize, root):
    got = particlize.json("run", root / "xml/blast_wave.xml")
    volume = 2 * math.pi * 10 * 10**2 * (1 - math.sqrt(1 - 0.7**2)) / 0.7**2
    assert (got["format"], got["volume"]) == ("blast_wave", pytest.approx(volume, rel=2e-5))
    expected = 40.805e-3 * volume * 200  # pi+ in 100 events of two units of rapidity
    assert got["species"][0]["count"] == pytest.approx(expected, abs=5 * math.sqrt(expected))


def test_the_other_ready_workflows_run(particlize, root, box, tmp_path):
    got = particlize.json("run", root / "xml/gubser.xml")
    assert (got["format"], got["hadrons"]) == ("gubser", pytest.approx(1e5, rel=0.1))
    box("surface.dat")
    particlize("run", shutil.copy(root / "xml/sample.xml", tmp_path))
    assert "# event 9 end" in (tmp_path / "hadrons.oscar").read_text()


def test_a_flow_converts_with_its_settings(particlize, flow, tmp_path):
    text = """<workflow>
      <Hydro><gubser><rings>1</rings><sectors>1</sectors><mu_b>0.2</mu_b></gubser></Hydro>
      <SoftParticlization><convert><output>cell.dat</output></convert></SoftParticlization>
    </workflow>"""
    particlize("run", flow(text=text), "--temperature", 0.14)
    lines = (tmp_path / "cell.dat").read_text().splitlines()
    names, values = (line.split() for line in lines if not line.startswith("#"))
    cell = dict(zip(names, map(float, values), strict=True))
    assert (cell["T"], cell["mu_B"]) == (0.14, 0.2)


@pytest.mark.skipif(not shutil.which("xmllint"), reason="there is no xmllint")
def test_the_schema(flow, root):
    def is_valid(path):
        command = ["xmllint", "--noout", "--nonet", "--schema", root / "xml/workflow.xsd", path]
        return subprocess.run(command, capture_output=True).returncode == 0

    assert all(is_valid(root / f"xml/{name}.xml") for name in ["sample", "gubser", "blast_wave"])
    assert is_valid(flow(**VARIATIONS["jetscape"]))
    for old, new in [("grad", "gard"), ("deltaf", "detlaf"), (">3<", ">0<"), (EVENTS, EVENTS * 2)]:
        assert not is_valid(flow(old, new))


def test_the_block_of_defaults_can_be_pasted_into_jetscapes_main_file(root):
    block = (root / "xml/jetscape_defaults.xml").read_text()
    main = ElementTree.fromstring(f"<SoftParticlization>{block}</SoftParticlization>")
    assert main.find("CustomModuleParticlize/deltaf").text == "ptm"
