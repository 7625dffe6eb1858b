<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xlcbmTab" label="xlcbm">
        <group id="xlcbmCalculator" label="Condition-based maintenance">
          <button id="xlcbmRefresh" label="Refresh" size="large" imageMso="Refresh"
                  onAction="xlcbm_ribbon.OnRefresh" screentip="Refresh"
                  supertip="Compute the tables of this calculator, after a change to a failure behaviour."/>
          <button id="xlcbmNew" label="New calculator" size="large" imageMso="FileNew"
                  onAction="xlcbm_ribbon.OnNewCalculator" screentip="New calculator"
                  supertip="Make a calculator workbook, filled with the paper's example."/>
          <button id="xlcbmReport" label="Export report" size="large" imageMso="FileSaveAs"
                  onAction="xlcbm_ribbon.OnExportReport" screentip="Export report"
                  supertip="Save a copy with no macros, for colleagues who do not have the add-in."/>
          <button id="xlcbmHelp" label="Help" size="large" imageMso="Help"
                  onAction="xlcbm_ribbon.OnHelp" screentip="Help"
                  supertip="The buttons, the worksheet functions, and what to do if something fails."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
