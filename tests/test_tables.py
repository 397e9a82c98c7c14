"""One table, saved in the ways that people and spreadsheets save it, gives the numbers that were typed."""

import openpyxl
import pytest

from fibrebeam import ModelError
from fibrebeam.spreadsheets import read_table

PLAIN = "beam,span,load\nTräger 1,6500,12.5\nB2,4250,\n"


def saved(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "table.csv"
    path.write_bytes(text.encode(encoding))
    return path


def content(path):
    table = read_table(path, ["beam", "span"], ["load"])
    return [(row.text("beam"), row.number("span", "length"), row.optional("load", "line load")) for row in table]


EXPECTED = [("Träger 1", 6500, 12.5), ("B2", 4250, None)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert content(saved(tmp_path, PLAIN.replace("\n", "\r\n"), encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "beam;span;load\nTräger 1;6500;12,5\nB2;4250;\n",
        "sep=;\nbeam;span;load\nTräger 1;6.500;12,5\nB2;4.250;-\n",
        'beam,span,load\nTräger 1,"6,500",12.5\nB2,"4,250",n/a\n',
        "Tests, series 2; 1998\n\n,,\nBEAM,Span,Load\n\nTräger 1,6500,12.5\n,,\nB2,4250\n\n",
        "beam\tspan [m]\tload (kN/m)\nTräger 1\t6,5\t12,5\nB2\t4,250\t\n",
        "beam;span;load\n;m;kN/m\nTräger 1;6.5;12.5\nB2;4.25;\n",
        "beam,span_m,load\nTra\u0308ger 1,6.5,12.5 kN/m\nB2,425 cm,\n",
        ",load , span,beam,remark\n,12.5, 6 500 ,Träger 1,first\n# left out\n,,4250,B2,\n",
        'beam span load\n"Träger 1"   6500  12.5\nB2 4250\n',
    ],
)
def test_forms(tmp_path, text):
    assert content(saved(tmp_path, text)) == EXPECTED


def test_a_file_edited_in_two_encodings(tmp_path):
    (tmp_path / "table.csv").write_bytes("beam,span\nTräger 1,6500\n".encode() + "Stütze,4250\n".encode("cp1252"))
    assert [row[0] for row in content(tmp_path / "table.csv")] == ["Träger 1", "Stütze"]


def workbook(tmp_path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "table.xlsx")
    return tmp_path / "table.xlsx"


def test_workbook(tmp_path):
    rows = [["Series 2"], [], ["beam", "span [m]", "load"], ["Träger 1", 6.5, "12,5"], [], ["B2", 4.25]]
    path = workbook(tmp_path, [["Notes"]], rows)
    assert content(path) == EXPECTED
    assert [row.line for row in read_table(path, ["span"])] == [4, 6]
    with pytest.raises(ModelError, match="several sheets"):
        content(workbook(tmp_path, rows, rows))


def test_a_formula_without_a_value_is_not_an_empty_cell(tmp_path):
    with pytest.raises(ModelError, match=r":2: load: .*never calculated"):
        content(workbook(tmp_path, [["beam", "span", "load"], ["B1", 6500, "=2*3"]]))


def test_a_cell_shown_in_per_cent(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["humidity"])
    book.active.append([0.55])
    book.active["A2"].number_format = "0%"
    book.save(tmp_path / "table.xlsx")
    assert read_table(tmp_path / "table.xlsx", ["humidity"]).numbers("humidity", "percentage") == pytest.approx([55])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("beam;span\nB1;6.500\n", r":2: span: '6.500' is ambiguous"),
        ("beam;span\nB1;6,500\n", r":2: span: '6,500' is ambiguous"),
        ("beam,span,load\nB1,6500,12,5\n", r":2: has 4 cells under a header of 3"),
        ("beam,spam\nB1,6500\n", r":1: span: this column is missing; if 'spam' is meant"),
        ("beam,span,Span\nB1,1,2\n", r":1: span: heads two columns"),
        ("beam,span\n\nB1,\n", r":3: span: has no value"),
        ("beam,span [kN]\nB1,6\n", r":2: span: '6 kN' is a force"),
        ('span,beam\n6500,"B1\n4250,B2\n', r":2: .*quotation mark"),
        ("beam,span,load\n,m,kN/lfm\nB1,6,2\n", r":3: load: 'lfm' is not a known unit"),
        ("beam,span\n", "has no rows"),
        ("", "is empty"),
        ("PK\x03\x04 broken", "cannot be read as a workbook"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(ModelError, match=message):
        content(saved(tmp_path, text))


def test_a_column_reports_all_its_faults(tmp_path):
    with pytest.raises(ModelError) as caught:
        read_table(saved(tmp_path, "day,w\n1,x\n2,3\n3,\n")).numbers("w", "length")
    assert [problem.line for problem in caught.value.problems] == [2, 4]
