' Ties a workbook's CBM_ calls to this copy of the add-in. A Mac has no worksheet functions to tie them to.
Option Explicit
Option Private Module

#If Mac Then
#Else
' Excel may not tie a call that another program wrote to the add-in, until the call is entered again.
Public Sub HealIfLive(ByVal book As Workbook)
    Dim sheet As Worksheet, unchanged As Boolean, live As Boolean

    On Error GoTo refused
    unchanged = book.Saved
    For Each sheet In book.Worksheets
        If IsLiveTable(sheet) Then live = True
    Next sheet
    If Not live Then Exit Sub
    MendLinks book
    ' These may still show their stored results, so they do not wait for an error.
    For Each sheet In book.Worksheets
        If IsLiveTable(sheet) Then EnterAgain sheet.Range("A1")
    Next sheet
    MendCalls book
    book.Saved = unchanged
refused:
End Sub

Private Function IsLiveTable(ByVal sheet As Worksheet) As Boolean
    If sheet.Visible <> xlSheetVisible Then IsLiveTable = sheet.Range("A1").Formula Like "=*CBM_TABLE(*"
End Function

' Excel saves the add-in's path inside formulas, and on another computer that path is wrong.
Public Sub MendLinks(ByVal book As Workbook)
    Dim links As Variant, link As Variant

    On Error Resume Next
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If LCase$(link) Like "*[\/]xlcbm.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Sub

' A call that failed while the add-in or Python was away keeps its error until it is entered again.
Public Sub MendCalls(ByVal book As Workbook)
    Dim sheet As Worksheet, found As Range, cell As Object

    For Each sheet In book.Worksheets
        Set found = Nothing
        On Error Resume Next
        Set found = sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
        On Error GoTo 0
        If Not found Is Nothing Then
            For Each cell In found
                If InStr(1, cell.Formula, "CBM_", vbTextCompare) > 0 Then EnterAgain cell
            Next cell
        End If
    Next sheet
End Sub

' An Object, because Excel 2016 has no Formula2 and would not compile it on a Range.
Private Sub EnterAgain(ByVal cell As Object)
    Dim spilling As Boolean

    On Error Resume Next
    spilling = cell.HasSpill
    On Error GoTo refused
    ' A spill that failed is an array of one cell. FormulaArray would fix it at that size.
    If spilling Or Not FillsSeveralCells(cell) Then
        cell.Formula2 = cell.Formula2
    ElseIf cell.Address = cell.CurrentArray.Cells(1, 1).Address Then
        cell.CurrentArray.FormulaArray = cell.FormulaArray
    End If
    Exit Sub
refused:
    If Err.Number = 438 Then cell.Dirty
End Sub

Private Function FillsSeveralCells(ByVal cell As Object) As Boolean
    If cell.HasArray Then FillsSeveralCells = cell.CurrentArray.Cells.Count > 1
End Function
#End If
