' From here on, xlcbm stands in for the rest of xlwings' module, which takes settings from the active workbook.

Private Sub XLPyLoadDLL()
    If LoadLibrary(DllFolder() & "\" & XLPyDLLName) = 0 Then Err.Raise 1000, Description:=XLPyDLLName & " could not be loaded"
End Sub

' -E and -P keep the environment and the current folder off Python's path. The DLL fills in $(CLSID).
Private Function XLPyCommand() As String
    XLPyCommand = """" & Interpreter() & """ -E -P -m xlcbm_udfs.server $(CLSID)"
End Function
