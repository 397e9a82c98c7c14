"""One table, saved in the ways that people and spreadsheets save it, gives the numbers that were typed."""

import datetime

import openpyxl
import pytest

from fibrebeam import ModelError
from fibrebeam.common.errors import collect_warnings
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
        "beam;span/m;load/kN/m\nTräger\u00a01;6,500;12,500\nB2\u200b;4,250;\n",
        "beam,span / m,span/d,load/(kN/m)\nTräger  1,6.5,20,12.5\nB2,4.25,18,\n",
        "beam,span [1/100 m],load in 0.1 kN/m\nTräger 1,650,125\nB2,425,\n",
        "beam;span;load\n;1/100 m;[10³ N/m]\nTräger 1;650;12,5\nB2;425;\n",
        "beam,span in [m/100],load (×10⁻³ MN/m)\nTräger 1,650,12.5\nB2,425,\n",
        "beam,span (m x 10^-2),load (in kN/m)\nTräger 1,650,12.5\nB2,425,\n",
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
        ("beam\tspan\nB1\t6,500\n", r":2: span: '6,500' is ambiguous"),
        ("beam;span\nB1;6,500\nB2;4.25\n", r":2: span: '6,500' is ambiguous"),
        ("beam\tspan\n2.1\t6,500\n", r":2: span: '6,500' is ambiguous"),
        ("beam,span [1/100]\nB1,6\n", r":2: span: '1/100' is a factor with no unit"),
        ("beam,span [x 10^3 mm]\nB1,6\n", r":2: span: .* not a known unit"),
        ("beam,span (2)\nB1,6\n", r":2: span: '2' is not a known unit"),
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


def formatted(tmp_path, value, number_format, heading="load"):
    book = openpyxl.Workbook()
    book.active.append([heading])
    book.active.append([value])
    book.active["A2"].number_format = number_format
    book.save(tmp_path / "table.xlsx")
    return read_table(tmp_path / "table.xlsx", ["load"]).rows[0]


@pytest.mark.parametrize(
    ("value", "number_format"),
    [
        (4.125, '0.0 "kN"'),
        (4.125, "0.00\\ \\k\\N"),
        (4.125, 'General" kN"'),
        (4.125, '[Blue]#,##0.0" kN"_);[Red]\\-#,##0.0" kN";"-"'),
        (4.125, "0.0\\ [$kN-407]"),
        (4.125, '"F = "0.0" [kN]"'),
        (4.125, '"kN "0.0'),
        (4125, '0.0,\\ "kN"'),
        (4125, '[<1000]0" N";0.0," kN"'),
        (4125, '[>=10000]0.0," kN";0" N"'),
        (4125, "#,##0.00_);(#,##0.00)"),
        (4125, "0.00E+00"),
        (4125, '"ca. "0'),
    ],
)
def test_a_unit_in_a_number_format(tmp_path, value, number_format):
    assert formatted(tmp_path, value, number_format).number("load", "force") == pytest.approx(4125)


def test_a_number_format_that_names_no_unit(tmp_path):
    with pytest.raises(ModelError, match="its number format shows 'Kilo'"):
        formatted(tmp_path, 4, '0 "Kilo"').number("load", "force")
    row = formatted(tmp_path, 4, '0 "Kilo"', "load [kN]")
    assert (row.number("load", "force"), row.text("load")) == (4000, "4")


@pytest.mark.parametrize(
    ("heading", "value"),
    [("w [cm]", 70), ("w_cm", 70), ("w/m", 7000), ("w (1/100 mm)", 0.07), ("w_m", 7), ("w (left)", 7), ("w_min", 7)],
)
def test_a_column_named_with_its_unit_keeps_it(tmp_path, heading, value):
    table = read_table(saved(tmp_path, f"day,{heading}\n28,7\n"), ["day", heading])
    assert table.numbers(heading, "length") == pytest.approx([value])


def deflections(tmp_path, text):
    return read_table(saved(tmp_path, text), ["day", "deflection"]).numbers("deflection", "length")


@pytest.mark.parametrize(
    "text",
    [
        "day,deflection,remark\n28,7,05\n",
        "day,deflection,Bemerkung\n28,7,5\n56,11.2,\n",
        "day,deflection,by\n28,7,5\n56,11.2,Anna\n",
        "day,deflection,x\n28,7,05\n56,11,20\n",
        "day,deflection,temperature [°C]\n28,7,05\n56,11.2,20\n",
        "day,deflection,x\n28,7,5 mm\n56,11\n",
        "day,deflection,temperature [°C],remark\n28,7,5,21\n56,11,20,cracked\n",
        "day,deflection,remark,by\n28,7,5,cracked\n",
    ],
)
def test_a_decimal_comma_between_commas_is_refused(tmp_path, text):
    with pytest.raises(ModelError, match=r":2: deflection: .* cut in two"):
        deflections(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "doubts"),
    [
        ("day,deflection,temperature\n28,7,21\n56,11.0,20\n", 0),
        ("day,deflection,temperature [°C]\n28,7,5\n56,11,\n", 0),
        ("day,deflection,gauge\n28,7,01\n56,11.0,02\n", 0),
        ("day,deflection,temperature\n28,7,21.5\n56,11,\n", 0),
        ("day,deflection,remark\n28,7.0,1\n56,11,2 new cracks\n", 0),
        ("no,day,deflection\n1,28,7\n2,56,11\n", 0),
        ("day,deflection,temperature\n28,7,21\n56,11,20\n", 1),
    ],
)
def test_whole_numbers_beside_each_other_are_read(tmp_path, text, doubts):
    with collect_warnings() as warnings:
        assert deflections(tmp_path, text) == [7, 11]
    assert len(warnings) == doubts


@pytest.mark.parametrize(
    "date", ["2024-03-01", "01.03.2024", "3/1/24", "1.3.", "1-Mar", "1. März 2024", "Mar 1", "2024-03-01T08:00", "8:30"]
)
def test_a_date_is_called_a_date(tmp_path, date):
    with pytest.raises(ModelError, match=r":2: day: .* is a date .* days as the stages count"):
        read_table(saved(tmp_path, f"day;w\n{date};7\n"), ["day"]).numbers("day", "time")


def test_a_workbooks_date_and_duration(tmp_path):
    path = workbook(tmp_path, [["day"], [datetime.timedelta(hours=36)], [datetime.date(2024, 3, 1)]])
    duration, date = read_table(path, ["day"])
    assert duration.number("day", "time") == 1.5
    with pytest.raises(ModelError, match="'2024-03-01' is a date"):
        date.number("day", "time")
