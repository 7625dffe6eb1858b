' The buttons. Each asks what it needs to know, and leaves the work to xlcbm/addin/actions.py.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlcbm"

Public Sub OnRefresh(control As IRibbonControl)
    RefreshActiveWorkbook
End Sub

Public Sub OnNewCalculator(control As IRibbonControl)
    Dim target As String, replacing As Boolean

    target = AskForFile("calculator.xlsx", "Calculator that needs no add-in (*.xlsx),*.xlsx,Live calculator (*.xlsm),*.xlsm", replacing)
    If target <> "" Then RunAction "new", ActiveWorkbook, target, replacing, ""
End Sub

Public Sub OnExportReport(control As IRibbonControl)
    Dim book As Workbook, target As String, replacing As Boolean, snapshot As String, dot As Long

    If Not HasWorkbook() Then Exit Sub
    Set book = ActiveWorkbook
    dot = InStrRev(book.Name, ".")
    If dot = 0 Then
        MsgBox book.Name & " has never been saved. Save it first.", vbExclamation, TITLE
        Exit Sub
    End If
    target = AskForFile(Left$(book.Name, dot - 1) & " report.xlsx", "Excel workbook (*.xlsx),*.xlsx", replacing)
    If target = "" Then Exit Sub

    ' A copy holds the unsaved changes too, and has a path even where the workbook has only a OneDrive address.
#If Mac Then
    snapshot = Environ$("HOME") & "/"
#Else
    snapshot = Environ$("TEMP") & "\"
#End If
    snapshot = snapshot & "xlcbm-snapshot-" & CStr(CLng(Timer * 100)) & Mid$(book.Name, dot)
    On Error GoTo uncopied
    Application.Calculate
    book.SaveCopyAs snapshot
    On Error GoTo 0
    RunAction "report", book, target, replacing, snapshot
    Exit Sub
uncopied:
    MsgBox "Excel could not copy " & book.Name & " (" & Err.Description & ").", vbExclamation, TITLE
End Sub

' In VBA alone, so that it works when Python does not.
Public Sub OnHelp(control As IRibbonControl)
    MsgBox "Refresh computes the tables of the open calculator, after a change to a failure behaviour." & vbLf & _
        "New calculator makes a workbook with the paper's example." & vbLf & _
        "Export report saves a copy with no macros, for colleagues without the add-in." & vbLf & vbLf & _
        "Worksheet functions (Windows only): " & FunctionList() & "." & vbLf & _
        "Type one with no arguments, such as =CBM_OPTIMISE(), to see how to call it." & vbLf & vbLf & _
        "If something fails, run this in a terminal: xlcbm doctor" & vbLf & vbLf & _
        "xlcbm " & XlcbmVersion() & " in " & Interpreter(), vbInformation, TITLE
End Sub

' Live workbooks call this by name, so the name is released for ever.
Public Sub RefreshActiveWorkbook()
    If Not HasWorkbook() Then Exit Sub
#If Not Mac Then
    MendLinks ActiveWorkbook
    MendCalls ActiveWorkbook
#End If
    RunAction "refresh", ActiveWorkbook, "", False, ""
End Sub

Private Function HasWorkbook() As Boolean
    HasWorkbook = Not ActiveWorkbook Is Nothing
    If ActiveWorkbook Is Nothing Then MsgBox "Open a calculator first. If it is in Protected View, enable editing.", vbExclamation, TITLE
End Function

' Gives "" if the user cancels.
Private Function AskForFile(ByVal suggestion As String, ByVal kinds As String, ByRef replacing As Boolean) As String
    Dim chosen As Variant

#If Mac Then
    chosen = Application.GetSaveAsFilename(suggestion)
#Else
    chosen = Application.GetSaveAsFilename(suggestion, kinds)
#End If
    If VarType(chosen) <> vbString Then Exit Function
    On Error Resume Next
    replacing = Dir(chosen) <> ""
    On Error GoTo 0
    If replacing Then
        If MsgBox(chosen & " exists already. Replace it?", vbYesNo + vbQuestion + vbDefaultButton2, TITLE) <> vbYes Then Exit Function
    End If
    AskForFile = chosen
End Function

Private Sub RunAction(ByVal action As String, ByVal book As Workbook, ByVal target As String, ByVal replacing As Boolean, ByVal snapshot As String)
    Dim request As String

    If book Is Nothing Then Set book = ThisWorkbook
    ' These lines reach Python as data, never as part of a command.
    request = Join(Array(action, book.Name, target, IIf(replacing, "replace", "keep"), snapshot), vbLf)
#If Mac Then
    On Error GoTo unstarted
    request = AppleScriptTask("xlcbm.applescript", "RunAction", request)
    Exit Sub
unstarted:
    MsgBox NoAnswer(Err.Description), vbExclamation, TITLE
#Else
    ShowReply AskPython(book, request)
#End If
End Sub

#If Not Mac Then
' The reply has three parts: done or failed, a workbook to open, and a message.
Private Function AskPython(ByVal book As Workbook, ByVal request As String) As String
    Dim alerts As Boolean, mode As Long

    alerts = Application.DisplayAlerts
    If Not ActiveWorkbook Is Nothing Then mode = Application.Calculation
    ' Or Excel would keep asking whether to wait for the other application.
    Application.DisplayAlerts = False
    Application.StatusBar = "xlcbm: starting Python"
    On Error Resume Next
    AskPython = Exchange(book, request)
    If Err.Number <> 0 Then AskPython = "failed" & vbLf & vbLf & NoAnswer(Err.Description)

    ' Python restores these itself, unless it was ended halfway.
    If mode <> 0 Then
        If Application.Calculation <> mode Then Application.Calculation = mode
    End If
    Application.StatusBar = False
    Application.DisplayAlerts = alerts
End Function

Private Function Exchange(ByVal book As Workbook, ByVal request As String) As String
    XLPy.SetAttr XLPy.Module("xlwings._xlwindows"), "BOOK_CALLER", book
    Exchange = XLPy.Str(XLPy.Call(XLPy.Module("xlcbm.addin.actions"), "from_windows", XLPy.Tuple(request)))
End Function

Private Sub ShowReply(ByVal reply As String)
    Dim parts As Variant

    parts = Split(reply, vbLf, 3)
    If parts(2) <> "" Then MsgBox parts(2), IIf(parts(0) = "done", vbInformation, vbExclamation), TITLE
    If parts(1) = "" Then Exit Sub
    On Error GoTo unopened
    Workbooks.Open parts(1)
    Exit Sub
unopened:
    MsgBox parts(1) & " is written, but Excel could not open it (" & Err.Description & ").", vbExclamation, TITLE
End Sub

' Excel saves the add-in's path inside formulas, and on another computer that path is wrong.
Private Sub MendLinks(ByVal book As Workbook)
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
Private Sub MendCalls(ByVal book As Workbook)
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
    If spilling Or Not cell.HasArray Then
        cell.Formula2 = cell.Formula2
    ElseIf cell.Address = cell.CurrentArray.Cells(1, 1).Address Then
        cell.CurrentArray.FormulaArray = cell.FormulaArray
    End If
    Exit Sub
refused:
    If Err.Number = 438 Then cell.Dirty
End Sub
#End If
