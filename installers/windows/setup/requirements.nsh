; What the computer and the chosen folder must offer.

; Later updates replace the required ones, so look for what they bring and not for their numbers.
!define /ifndef LOADER_FUNCTION AddDllDirectory
!define /ifndef C_RUNTIME ucrtbase.dll
; Windows 10 version 1809, the first that Qt 6 supports.
!define FIRST_BUILD_FOR_QT6 17763

; Sets $Runtime, or stops.
Function CheckComputer
  ${IfNot} ${AtLeastWin7}
    ${Stop} ${OLD_WINDOWS} "$(OldWindows)"
  ${EndIf}
  ${IfNot} ${RunningX64}
    ${Stop} ${NOT_64_BIT} "$(Not64Bit)"
  ${EndIf}
  ${If} ${AtLeastWin10}
  ${AndIf} ${AtLeastBuild} ${FIRST_BUILD_FOR_QT6}
    StrCpy $Runtime windows10
  ${Else}
    StrCpy $Runtime windows7
    Call CheckUpdates
  ${EndIf}
  ${If} $AllUsers == 1
  ${AndIfNot} ${IsAdministrator}
    ${Stop} ${NOT_ADMINISTRATOR} "$(NeedsAdministrator)"
  ${EndIf}
FunctionEnd

Function CheckUpdates
  StrCpy $0 ""
  ${WinVerGetBuild} $1
  ${If} $1 = 7600 ; Windows 7 and Server 2008 R2, as first released.
    StrCpy $0 "$0$\r$\n- $(ServicePack)"
  ${EndIf}
  System::Call 'kernel32::GetModuleHandleW(w "kernel32.dll") p.r1'
  System::Call 'kernel32::GetProcAddress(p r1, m "${LOADER_FUNCTION}") p.r1'
  ${If} $1 P= 0
    StrCpy $0 "$0$\r$\n- $(LoaderUpdate)"
  ${EndIf}
  ; A 32-bit setup program reaches the 64-bit system folder under the second name.
  ${IfNot} ${FileExists} "$WINDIR\System32\${C_RUNTIME}"
  ${AndIfNot} ${FileExists} "$WINDIR\Sysnative\${C_RUNTIME}"
    StrCpy $0 "$0$\r$\n- $(RuntimeUpdate)"
  ${EndIf}
  ${If} $0 != ""
    ${Stop} ${MISSING_UPDATE} "$(MissingUpdates)$\r$\n$0$\r$\n$\r$\n$(GetUpdates)"
  ${EndIf}
FunctionEnd

; Sets $0 to why $INSTDIR will not do, or to nothing.
Function FindFolderProblem
  StrLen $0 $INSTDIR
  ${If} $0 = 0
    StrCpy $0 "$(NoFullPath)"
    Return
  ${ElseIf} $0 > ${LONGEST_FOLDER}
    StrCpy $0 "$(LongFolder)"
    Return
  ${EndIf}
  ClearErrors
  CreateDirectory $INSTDIR
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    StrCpy $0 "$(CannotWrite)"
  ${Else}
    Delete $0
    StrCpy $0 ""
  ${EndIf}
FunctionEnd
