; The uninstaller.

Var DataFolder
Var IsRegistered
Var RemoveData
Var RemoveDataBox

Function un.onInit
  SetRegView 64
  StrCpy $DataFolder "$LOCALAPPDATA\${NAME}"
  ${If} ${HasOption} /REMOVEDATA
    StrCpy $RemoveData ${BST_CHECKED}
  ${EndIf}
  ReadRegStr $0 HKCU "${REGISTRATION}" InstallLocation
  ReadRegStr $1 HKLM "${REGISTRATION}" InstallLocation
  ${If} $0 == $INSTDIR
    StrCpy $IsRegistered 1
  ${ElseIf} $1 == $INSTDIR
    StrCpy $IsRegistered 1
    StrCpy $AllUsers 1
    SetShellVarContext all
    ${IfNot} ${IsAdministrator}
    ${AndIfNot} ${Silent}
    ${AndIfNot} ${HasOption} /ELEVATED
      ExecShell runas "$INSTDIR\${UNINSTALLER}" /ELEVATED
      Quit
    ${EndIf}
  ${EndIf}
  Call un.RecallLanguage
FunctionEnd

Function un.ShowChoice
  !insertmacro MUI_HEADER_TEXT "$(UninstallTitle)" "$(UninstallSubtitle)"
  nsDialogs::Create 1018
  Pop $0
  ${NSD_CreateLabel} 0 0 100% 24u "$(UninstallText)"
  Pop $0
  ${NSD_CreateText} 0 26u 100% 12u $INSTDIR
  Pop $0
  SendMessage $0 ${EM_SETREADONLY} 1 0
  ${NSD_CreateCheckbox} 0 60u 100% 12u "$(RemoveData)"
  Pop $RemoveDataBox
  ${NSD_SetState} $RemoveDataBox $RemoveData
  ${NSD_CreateText} 0 76u 100% 12u $DataFolder
  Pop $0
  SendMessage $0 ${EM_SETREADONLY} 1 0
  nsDialogs::Show
FunctionEnd

Function un.ReadChoice
  ${NSD_GetState} $RemoveDataBox $RemoveData
FunctionEnd

Section Uninstall
  ${If} $AllUsers == 1
  ${AndIfNot} ${IsAdministrator}
    ${Stop} ${NOT_ADMINISTRATOR} "$(NeedsAdministrator)"
  ${EndIf}
  ${WaitUntilClosed} $INSTDIR
  SetOutPath $TEMP
  ${RemoveInstalled} $INSTDIR
  RMDir $INSTDIR
  ; A copy of the folder must not take the original's entries with it.
  ${If} $IsRegistered == 1
    Delete "$SMPROGRAMS\${NAME}.lnk"
    DeleteRegKey SHCTX "${REGISTRATION}"
    DeleteRegKey SHCTX "${CLASSES}\${JOIN_SUFFIX}"
    DeleteRegKey SHCTX "${CLASSES}\${JOIN_TYPE}"
  ${EndIf}
  ${If} $RemoveData == ${BST_CHECKED}
    RMDir /r $DataFolder
  ${EndIf}
SectionEnd
