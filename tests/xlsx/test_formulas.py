"""The calculation, on small workbooks, against LibreOffice and against values worked by hand."""

import io
import re

import pytest
import xlsxwriter
from lxml import etree

from tests.support.workbooks import close
from xlcbm.xlsx.cells import Area, CellError, Cells, parse_area
from xlcbm.xlsx.formulas.calculation import Calculation
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.stored_results import store

DATA = [[1, "a", 0.5], [2, "B*", None], [0, "", -2.5], [4, "2000", 1e-5]]
# Array formulas stand in braces. Those from SUMIF on are IronCalc's.
FORMULAS = """
(0.3-0.1-0.2)*1E20
-2^2 | 2^3^2 | 1+2*3-4/8 | 50%*A2 | 1E-3+2.5e+1 | A1/A3 | A1+B1 | C2 | C2&"" | "say ""hi"" (A1)" | A1&"|"&C4&"|"&1/3
0.1+0.2=0.3 | B1="A" | B1>A4 | C2=0 | C2="" | A1<>A2 | 'It''s'!A1*2 | rate*2 | doubled | SUM(A:A) | SUM(1:1) | A1:A4*2
IF(A3,1/A3,"none") | IF(A3>1,1) | IFERROR(1/A3,-1) | CHOOSE(A2,"x","y") | AND(A1,A2>1) | OR(A3,FALSE) | NOT(A3)
ROUND(2.675,2) | ROUND(-0.5,0) | ROUND(1250,-2) | ROUNDDOWN(-1.99,1) | ROUNDUP(0.1+0.2,1) | INT(-1.5) | MOD(-1,3)
ABS(C3) | SQRT(C3) | LN(A3) | EXP(1) | LOG10(1000) | FIXED(1234.565,2) | FIXED(1234.5,-2) | FIXED(-0.5,0,TRUE) | N(B1)
TRIM("  a  b ") | LOWER(B2) | UPPER(B1) | LEN(B4) | LEFT(B4,2) | RIGHT(B4,9) | SUBSTITUTE(B4,"0","x") | NA()
FIND("0",B4,3) | FIND("b",B2) | MID(B4,2,9) | MID(B4,0,1) | REPT(B1,2.9) | REPT(B1,-1) | VALUE(B4) | VALUE(B1)
LEFT(CELL("format",A1))="D"
MIN(C1:C4) | MAX(B1:B4) | MAX(A1:A4,7) | COUNT(A1:C4) | COUNTA(A1:C2) | ROWS(A1:C4) | COLUMNS(A1:C4) | ROW()
COLUMN(C9) | INDEX(A1:C4,2,2) | INDEX(A1:C1,3) | INDEX(A1:A4,5) | SUM(INDEX(A1:C4,0,3)) | SUM(A1:INDEX(A1:A4,2))
_xlfn.SHEET('It''s'!A1) | MATCH(4,A1:A4,0) | MATCH("b~*",B1:B4,0) | MATCH("2*",B1:B4,0) | MATCH(1.5,A1:A2)
MATCH(9,A1:A4,0) | ISREF(A1) | ISREF(1) | ISNUMBER(B4) | ISTEXT(B4) | ISBLANK(C2) | ISERROR(1/A3)
_xlfn.ISFORMULA(E1) | _xlfn.ISFORMULA(A1) | SUMPRODUCT(A1:A4,C1:C4) | SUMPRODUCT(--(A1:A4>0))
{MAX(IF(A1:A4>0,1/A1:A4))} | {MAX(1/A1:A4)} | {SUM(ABS(C1:C4))} | {MATCH(TRUE,B1:B4="b*",0)}
{SUM(IFERROR(1/A1:A4,10))} | {SUM(A1:A4*A1:A1)} | {SUM(A1:A2*'It''s'!A1:B1)} | {COUNT(IF(A1:A4,A1:A4,""))}
{SUM(ROW(A1:A4)*ISNUMBER(C1:C4))} | {SUM((C1:C4<=0.5)*1)} | {SUM(ROUND(C1:C4,0))}
COUNTIF(A1:A4,2) | COUNTIF(A1:C4,"A") | COUNTIF(C1:C4,0) | COUNTIF(B1:B4,"b") | COUNTIF(A1:C4,"b*") | 1E308*10
{SUM(IF(A1:A4>0,C1:C4,7))} | {COUNT(IF(A1:A4>1,B1:B4,A1:A4))} | {SUM(IF(C1:C4,1,10))} | {SUM(IF(1/A1:A4>0,1,0))}
{MATCH("x",IF(A1:A4=0,"x"),0)} | {SUM(IFERROR(IF(1/A1:A4>0.4,A1:A4,-1),100))} | {SUM(1*IF(A1:A4>1,A1:A4>2,TRUE))}
COUNTIF(A1:C4,">0") | GAMMAINV(0.3,2.5,100) | 2^-1 | -A2% | - -A2 | ( A1 + A2 ) * 2
SUMIF(A1:A4,">1",C1:C4) | SUMIFS(C1:C4,A1:A4,"<4",B1:B4,"a") | AVERAGEIF(A1:A4,">"&C1) | NPV(0.1,A1:A4) | SUM({1,2;3,4})
VLOOKUP(2,A1:C4,2,FALSE) | VLOOKUP(4,A:C,3,FALSE) | COUNTIF(A:A,">1") | DATE(2020,1,2) | _xlfn.RANK.EQ(2,A1:A4)
IPMT(0.1,3,3,4000,0,1) | FV(0.05,7,-rate) | CONVERT(1000,"hr","day") | POWER(rate,C1) | CONCATENATE(B1,third,C4)
_xlfn.POISSON.DIST(2,1.5,TRUE) | _xlfn.LOGNORM.INV(0.1,7,0.5) | SUMPRODUCT((A1:A4>1)*C1:C4)*PI() | EOMONTH(46000,-2)
"""


def workbook(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("Main")
        book.add_worksheet("It's").write_row("A1", [21, 3])
        book.define_name("rate", "='It''s'!$B$1")
        book.define_name("third", "=0.33333333333333331")
        book.define_name("doubled", "=rate*2+1")
        fill(sheet)
    return Package.from_bytes(buffer.getvalue(), "test")


def store_results(package, own_sheets, outside=""):
    return store(Calculation(Cells(package), outside), own_sheets)


def values(package, area):
    return Cells(package).flat(parse_area(f"Main!{area}"))


def test_every_kind_of_formula_agrees_with_libreoffice(office, tmp_path):
    formulas = re.split(r" \| |\n", FORMULAS.strip())

    def fill(sheet):
        for row, cells in enumerate(DATA):
            sheet.write_row(row, 0, cells)
        for row, text in enumerate(formulas):
            text = "{=" + text[1:] if text[0] == "{" else "=" + text.replace("1:1", "'It''s'!1:1", text == "SUM(1:1)")
            sheet.write_formula(row, 4, text, None, "")

    package = workbook(fill)
    assert store_results(package, package.sheets()) == []
    (tmp_path / "formulas.xlsx").write_bytes(package.to_bytes())
    area = f"E1:E{len(formulas)}"
    ours = values(Package.open(tmp_path / "formulas.xlsx"), area)
    ours = [None if isinstance(one, CellError) else float(one) if isinstance(one, bool) else one for one in ours]
    theirs = [row[0] for row in office.open(tmp_path / "formulas.xlsx").rows(f"Main!{area}")]
    assert [case for case in zip(formulas, ours, theirs, strict=True) if case[1] != (case[2] and close(case[2]))] == []


def test_a_long_chain_that_reads_downwards():
    package = workbook(lambda sheet: [sheet.write_formula(row, 0, f"=A{row + 2}+1") for row in range(3000)])
    assert store_results(package, ["Main"]) == []
    assert values(package, "A1") == [3000]


def test_what_cannot_be_calculated_on_an_own_sheet_keeps_its_result_unless_what_it_reads_has_changed():
    def fill(sheet):
        texts = ["=B1", "=A1", "=IFERROR(OTHER_ADD_IN(rate),0)", "=C1+1", "=SIGN(D1)", "=E1*2", "=IF(TRUE,1,G1)"]
        for column, text in enumerate(texts):
            sheet.write_formula(0, column, text, None, 5)

    package = workbook(fill)
    notes = store_results(package, ["Main"])
    assert values(package, "A1:G1") == [5, 5, 5, 6, None, None, 1]
    assert [re.findall(r"Main!\w+|keep|no result|(?<=here: )[^)]+", note) for note in notes] == [
        ["Main!A1", "Main!B1", "keep", "a circular reference"],
        ["Main!C1", "keep", "OTHER_ADD_IN"],
        ["Main!E1", "Main!F1", "no result", "SIGN"],
    ]


def test_a_missing_result_is_not_taken_for_zero():
    package = workbook(
        lambda sheet: [sheet.write_formula(*cell, None, "") for cell in [("A1", "=X()"), ("B1", "=A1+5")]]
    )
    assert "Main!A1" in store_results(package, ["Main"])[0]
    assert values(package, "B1") == [None]


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb'<c r="A\d"', b"<c", xml),
        lambda xml: re.sub(rb'<c r="(\w+)"', rb'<c s="0" r="\1"', xml),
        lambda xml: re.sub(rb'="([^"]*)"', rb"='\1'", xml),
        lambda xml: etree.tostring(etree.fromstring(xml), pretty_print=True),
        lambda xml: etree.tostring(etree.fromstring(xml), encoding="UTF-16"),
        lambda xml: xml.replace(b"<f", b'<!-- <c r="A1"><v>7</v></c> --><f'),
        lambda xml: re.sub(rb'<row r="3".*?</row>', b"", xml),
    ],
    ids=["prefix", "no addresses", "order", "quotes", "indented", "UTF-16", "comment", "cells left out"],
)
def test_any_spelling_of_the_xml(respell):
    package = workbook(lambda sheet: (sheet.write("A1", 2), sheet.write_array_formula("A2:A3", '{=A1&"<é>"}')))
    part = package.sheets()["Main"]
    package.parts[part] = respell(package.parts[part])
    assert store_results(package, ["Main"]) == []
    assert Cells(package).flat(Area("Main", 0, 0, 2, 0)) == [2, "2<é>", "2<é>"]
    assert package.xml(part) is not None
