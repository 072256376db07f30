; What the installer and the uninstaller both do. NSIS needs a copy of each function for each.

; Exit statuses. NSIS itself uses 1 for "cancelled" and 2 for "failed".
!define OLD_WINDOWS 10
!define NOT_64_BIT 11
!define MISSING_UPDATE 12
!define RUNNING 13
!define BAD_FOLDER 14
!define NOT_ADMINISTRATOR 15

!macro CallEither FUNCTION ARGUMENT
  Push "${ARGUMENT}"
  !ifdef __UNINSTALL__
    Call un.${FUNCTION}
  !else
    Call ${FUNCTION}
  !endif
!macroend
!define WaitUntilClosed "!insertmacro CallEither WaitUntilClosed"
!define RemoveInstalled "!insertmacro CallEither RemoveInstalled"

!macro Stop STATUS REASON
  !insertmacro CallEither Explain "${REASON}"
  SetErrorLevel ${STATUS}
  Quit
!macroend
!define Stop "!insertmacro Stop"

!macro _HasOption _a OPTION _t _f
  !insertmacro _LOGICLIB_TEMP
  ${GetParameters} $_LOGICLIB_TEMP
  ClearErrors
  ${GetOptions} $_LOGICLIB_TEMP "${OPTION}" $_LOGICLIB_TEMP
  IfErrors `${_f}` `${_t}`
!macroend
!define HasOption `"" HasOption`

!macro _IsAdministrator _a _b _t _f
  !insertmacro _LOGICLIB_TEMP
  UserInfo::GetAccountType
  Pop $_LOGICLIB_TEMP
  StrCmp $_LOGICLIB_TEMP Admin `${_t}` `${_f}`
!macroend
!define IsAdministrator `"" IsAdministrator ""`

; Windows lets nobody write to a running program, whichever user runs it. Sets $R1 if it runs.
!macro NoteIfRunning PROGRAM
  StrCpy $R2 "$R0\${PROGRAM}"
  System::Call 'kernel32::CreateFileW(w R2, i 0x40000000, i 7, p 0, i 3, i 0, p 0) p.R2 ?e'
  Pop $R3
  ${If} $R2 P<> -1
    System::Call 'kernel32::CloseHandle(p R2)'
  ${ElseIf} $R3 = 32 ; ERROR_SHARING_VIOLATION
    StrCpy $R1 1
  ${EndIf}
!macroend

!macro SharedFunctions UN
  Function ${UN}RecallLanguage
    ReadRegDWORD $0 SHCTX "${REGISTRATION}" Language
    ${If} $0 != ""
      StrCpy $LANGUAGE $0
    ${EndIf}
  FunctionEnd

  ; A silent run has no window, so the reason also goes into a file.
  Function ${UN}Explain
    Pop $R0
    FileOpen $R1 "$TEMP\${NAME} setup.log" w
    FileWriteUTF16LE /BOM $R1 "$R0$\r$\n"
    FileClose $R1
    MessageBox MB_ICONSTOP $R0 /SD IDOK
  FunctionEnd

  Function ${UN}WaitUntilClosed
    Pop $R0
    ${Do}
      StrCpy $R1 ""
      !insertmacro NoteIfRunning "${LAUNCHER}"
      !insertmacro NoteIfRunning hudex.exe
      !insertmacro NoteIfRunning runtime\python.exe
      !insertmacro NoteIfRunning runtime\pythonw.exe
      ${If} $R1 == ""
        Return
      ${ElseIf} ${Silent}
        ${Stop} ${RUNNING} "$(Running)"
      ${EndIf}
    ${LoopWhile} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" IDRETRY`
    SetErrorLevel ${RUNNING}
    Quit
  FunctionEnd

  ; Removes what the folder's list names, with its bytecode. Other files, and their folders, stay.
  Function ${UN}RemoveInstalled
    Pop $R0
    ClearErrors
    FileOpen $R1 "$R0\${FILE_LIST}" r
    ${If} ${Errors}
      Return
    ${EndIf}
    SetDetailsPrint none
    FileReadUTF16LE $R1 $R2 ; The heading.
    ${Do}
      ClearErrors
      FileReadUTF16LE $R1 $R2
      ${If} ${Errors}
        ${Break}
      ${EndIf}
      ${TrimNewLines} $R2 $R2
      StrCpy $R3 $R2 1 -1
      ${If} $R3 == "\"
        Delete "$R0\$R2__pycache__\*.pyc"
        RMDir "$R0\$R2__pycache__"
        RMDir "$R0\$R2"
      ${ElseIf} $R2 != ""
        Delete "$R0\$R2"
        ${If} ${FileExists} "$R0\$R2"
          ; The list and the uninstaller stay, so another attempt can finish the work.
          ${Stop} ${BAD_FOLDER} "$(CannotRemove)$\r$\n$\r$\n$R0\$R2"
        ${EndIf}
      ${EndIf}
    ${Loop}
    FileClose $R1
    Delete "$R0\${UNINSTALLER}"
    Delete "$R0\${FILE_LIST}"
    SetDetailsPrint both
  FunctionEnd
!macroend
!insertmacro SharedFunctions ""
!insertmacro SharedFunctions un.
