' The buttons. xlcbm/addin/actions.py does their work, and calls xlcbm_dialogs for what it needs to know.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlcbm"

Public Sub OnButton(control As IRibbonControl)
    Press control.Tag
End Sub

Public Sub Press(ByVal action As String)
    If action = "help" Then
        ' In VBA alone, so that it works when Python does not.
        MsgBox HelpText() & vbLf & vbLf & "xlcbm " & XlcbmVersion() & " in " & Interpreter(), vbInformation, TITLE
    ElseIf action = "new" Then
        RunAction action, ActiveWorkbook
    ElseIf ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook first. If it is in Protected View, enable editing.", vbExclamation, TITLE
    Else
#If Mac Then
#Else
        If action = "refresh" Or action = "report" Then
            MendLinks ActiveWorkbook
            MendCalls ActiveWorkbook
        End If
#End If
        RunAction action, ActiveWorkbook
    End If
End Sub

' Live workbooks call this by name, so the name is released for ever.
Public Sub RefreshActiveWorkbook()
    Press "refresh"
End Sub

Private Sub RunAction(ByVal action As String, ByVal book As Workbook)
    Dim request As String

    If book Is Nothing Then Set book = ThisWorkbook
    ' These lines reach Python as data, never as part of a command.
    request = action & vbLf & book.Name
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

#If Mac Then
#Else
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
    If mode <> 0 And Not ActiveWorkbook Is Nothing Then
        If Application.Calculation <> mode Then Application.Calculation = mode
    End If
    Application.StatusBar = False
    Application.DisplayAlerts = alerts
End Function

Private Function Exchange(ByVal book As Workbook, ByVal request As String) As String
    XLPy.SetAttr XLPy.Module("xlwings._xlwindows"), "BOOK_CALLER", book
    Exchange = XLPy.Str(XLPy.Call(XLPy.Module("xlcbm.addin.excel"), "from_windows", XLPy.Tuple(request)))
End Function
#End If

' It has three parts: done or failed, a workbook to open, and a message. On a Mac, Python calls this itself.
Public Sub ShowReply(ByVal reply As String)
    Dim parts As Variant

    parts = Split(reply, vbLf, 3)
    If parts(1) <> "" Then OpenWritten parts(1)
    If parts(2) <> "" Then MsgBox parts(2), IIf(parts(0) = "done", vbInformation, vbExclamation), TITLE
End Sub

Private Sub OpenWritten(ByVal path As String)
    On Error GoTo unopened
    Workbooks.Open path
    Exit Sub
unopened:
    MsgBox path & " is written, but Excel could not open it (" & Err.Description & ").", vbExclamation, TITLE
End Sub
