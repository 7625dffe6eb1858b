' Excel takes help for functions only while a workbook is showing, which at its start there may not be.
Option Explicit

#If Not Mac Then
Private WithEvents host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Set host = Application
    DescribeOnce
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
End Sub

Private Sub DescribeOnce()
    If described Or ActiveWorkbook Is Nothing Then Exit Sub
    On Error Resume Next
    DescribeFunctions
    described = Err.Number = 0
    ThisWorkbook.Saved = True
End Sub
#End If
