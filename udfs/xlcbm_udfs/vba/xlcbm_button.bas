' The only code in a live calculator. It calls the xlcbm add-in, and holds no path or command.
Option Explicit

Public Sub RefreshCalculator()
    Dim addIn As Workbook

    ' Were the add-in not open, Run would look for a file of that name in the current folder.
    On Error Resume Next
    Set addIn = Workbooks("xlcbm.xlam")
    On Error GoTo 0
    If addIn Is Nothing Then
        MsgBox "This button needs the xlcbm add-in. Close Excel, run this in a terminal, and open the workbook again:" & _
            vbLf & vbLf & "xlcbm install" & vbLf & vbLf & _
            "If you do not have xlcbm, ask the sender for a report: that is a plain .xlsx, which needs no add-in.", _
            vbExclamation, "xlcbm"
    Else
        Application.Run "'xlcbm.xlam'!RefreshActiveWorkbook"
    End If
End Sub
