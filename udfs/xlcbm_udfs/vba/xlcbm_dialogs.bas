' What xlcbm/addin/excel.py asks of Excel while a button works. Each gives "" if the user cancels.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlcbm"

Public Function AskToGoOn(ByVal prompt As String) As String
    If MsgBox(prompt, vbOKCancel + vbInformation, TITLE) = vbOK Then AskToGoOn = "yes"
End Function

Public Function AskForText(ByVal prompt As String, ByVal suggestion As String) As String
    AskForText = InputBox(prompt, TITLE, suggestion)
End Function

' Gives a file that exists only if the user agrees to replace it.
Public Function AskForFile(ByVal suggestion As String, ByVal kinds As String) As String
    Dim chosen As Variant, replacing As Boolean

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

Public Function AskForExisting(ByVal prompt As String) As String
    Dim chosen As Variant

#If Mac Then
    chosen = Application.GetOpenFilename()
#Else
    chosen = Application.GetOpenFilename("All files (*.*),*.*", 1, prompt)
#End If
    If VarType(chosen) = vbString Then AskForExisting = chosen
End Function

' A path or a web address; only the name, if the workbook was never saved.
Public Function LocationOf(ByVal bookName As String) As String
    LocationOf = Workbooks(bookName).FullName
End Function

' A copy holds the unsaved changes too, and has a path even where the workbook has only a OneDrive address.
Public Function SaveSnapshot(ByVal bookName As String, ByVal fileName As String) As String
    Dim book As Workbook, target As String

#If Mac Then
    ' Inside Excel's sandbox, which is the one place where it may write unasked.
    target = Environ$("HOME") & "/" & fileName
#Else
    target = Environ$("TEMP") & "\" & fileName
#End If
    On Error GoTo uncopied
    Set book = Workbooks(bookName)
    book.SaveCopyAs target
    SaveSnapshot = target
    Exit Function
uncopied:
    MsgBox "Excel could not copy " & bookName & " (" & Err.Description & ").", vbExclamation, TITLE
End Function
