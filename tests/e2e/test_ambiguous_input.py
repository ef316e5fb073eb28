"""Input that could pass for something else is read rightly, or refused with its cause."""

import pytest

NATIVE = "tau dsigma_tau T\n5 100 0.15\n"
JOINED = {
    "osu-hydro": ("# T = {}\n5 1 1 20" + " 0" * 12 + "\n", 0.15, 0.16),
    "clvisc": ("# Tfrz={}\n100" + " 0" * 7 + "\n", 0.15, 0.16),
    "native": ("# particlize surface 1 {}\n" + NATIVE, "3+1d", "boost-invariant"),
}


@pytest.mark.parametrize("name", JOINED)
@pytest.mark.parametrize("copies", [1, 1500])  # within and past the rows that detection sees
def test_joined_files_must_have_like_headers(particlize, tmp_path, name, copies):
    text, first, other = JOINED[name]
    path, start = tmp_path / "hypersf.dat", text.format(first) * copies
    (tmp_path / "sf_txyz.dat").write_text("5 0 0 0\n" * (copies + 1))
    path.write_text(start + text.format(first))
    assert particlize.json("convert", path, "-o", "out.dat")["cells"] == copies + 1
    path.write_text(start + text.format(other))
    message = particlize.error("convert", path, "-o", "out.dat")
    assert f"dat:{len(start.splitlines()) + 1}: this comment contradicts the header" in message


@pytest.mark.parametrize("points", ["0,5 1,5", "0,5;1,5", "0,5, 1,5"])
def test_decimal_commas_in_a_grid_are_refused(particlize, box, points):
    assert "may be decimal marks" in particlize("spectra", box(), "--pt", points, status=2).stderr


@pytest.mark.parametrize(
    "text",
    ["2.110000000000000000e+02\n-3.21e+02\n", "211.0\n\u2212321\n", "\n# mine\npdg\n211\n-321\n"],
)
def test_species_lists_as_programs_write_them(particlize, box, tmp_path, text):
    (tmp_path / "list.txt").write_text(text, encoding="utf-8")
    for species, output in (("list.txt", "a.oscar"), ("211,-321", "b.oscar")):
        particlize("sample", box(), "--species", species, "--seed", 1, "-o", output)
    got, clean = (
        [line for line in (tmp_path / name).read_text().splitlines() if line[0] != "#"]
        for name in ("a.oscar", "b.oscar")
    )
    assert got == clean
    assert len(clean) > 20


@pytest.mark.parametrize("text", ["pdg\n211.5\n", "pdg\nnan\n211\n", "211\npion\n", "pdg\ninf\n"])
def test_a_species_list_loses_no_entry(particlize, box, tmp_path, text):
    (tmp_path / "list.txt").write_text(text)
    result = particlize("sample", box(), "--species", "list.txt", status=1)
    assert "list.txt:2:" in result.stderr
    assert "is not a PDG code" in result.stderr


def test_a_boost_invariant_part_among_others_draws_a_warning(particlize, tmp_path):
    for name, eta in (("flat.dat", 0), ("left.dat", -1)):
        (tmp_path / name).write_text(f"5 0 0 {eta} 100 0 0 0 0 0 0 1.2 0.76 0.2" + " 0" * 6 + "\n")

    def warns(*words):
        return "flat.dat looks boost invariant" in particlize("convert", *words, "-o", "-").stderr

    assert warns("left.dat", "flat.dat")
    assert warns("flat.dat", "left.dat")
    assert not warns("flat.dat", "flat.dat")
    assert not warns("flat.dat", "left.dat", "--boost-invariant=off")


@pytest.mark.parametrize("above", ["\n\n", "  <!-- mine -->\n<!-- <?xml too -->\n"])
def test_lines_above_an_xml_declaration(particlize, box, tmp_path, above):
    text = f"""{above}<?xml version="1.0"
encoding="UTF-8"?><workflow><Hydro><surface_file><path>{box()}</path></surface_file></Hydro>
<SoftParticlization><particlize><events>3</events></particlize></SoftParticlization></workflow>"""
    (tmp_path / "flow.xml").write_text(text)
    assert particlize.json("run", "flow.xml")["events"] == 3
    (tmp_path / "flow.xml").write_text(text.replace(">3<", ">many<"))
    assert "flow.xml:5:" in particlize.error("run", "flow.xml")
