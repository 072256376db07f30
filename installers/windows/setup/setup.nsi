; The installer and the uninstaller. packing.py defines the names that are not defined here.
Target ${TARGET}
SetCompressor ${COMPRESSOR}
!if "${COMPRESSOR}" != "zlib"
  SetCompressorDictSize 32
!endif
ManifestSupportedOS all
ManifestDPIAware true
RequestExecutionLevel user
AllowSkipFiles off

!define NAME "HUDEX Desktop"
!define LAUNCHER "${NAME}.exe"
!define UNINSTALLER "Uninstall.exe"
!define REGISTRATION "Software\Microsoft\Windows\CurrentVersion\Uninstall\${NAME}"
!define CLASSES "Software\Classes"
!define JOIN_SUFFIX ".hudexjoin"
!define JOIN_TYPE "HudexDesktop.JoinFile"

Name "${NAME}"
OutFile "${OUTPUT}"
; .onInit replaces this. Browse adds its last part to the folder that the user picks.
!define UNCHOSEN "unchosen\${NAME}"
InstallDir "${UNCHOSEN}"
BrandingText "${NAME} ${VERSION}"
!ifdef SIGN
  !uninstfinalize '${SIGN} "%1"' = 0
!endif

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include TextFunc.nsh
!include WinVer.nsh
!include WordFunc.nsh
!include x64.nsh

Var AllUsers
Var ChoseLanguage
Var Previous
Var Runtime

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${SIDE_PICTURE}"
!define MUI_CUSTOMFUNCTION_GUIINIT CheckComputer
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION Launch
!insertmacro MUI_PAGE_WELCOME
!define MUI_PAGE_CUSTOMFUNCTION_LEAVE CheckFolderOnPage
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
UninstPage custom un.ShowChoice un.ReadChoice
!insertmacro MUI_UNPAGE_INSTFILES

!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Hungarian
!insertmacro MUI_RESERVEFILE_LANGDLL
ReserveFile /plugin System.dll
ReserveFile /plugin UserInfo.dll

!include texts.nsh
!include shared.nsh
!include requirements.nsh
!include uninstall.nsh

VIProductVersion "${VERSION_NUMBERS}"
!macro Describe LANGUAGE DESCRIPTION
  VIAddVersionKey /LANG=${LANGUAGE} ProductName "${NAME}"
  VIAddVersionKey /LANG=${LANGUAGE} ProductVersion "${VERSION}"
  VIAddVersionKey /LANG=${LANGUAGE} FileVersion "${VERSION}"
  VIAddVersionKey /LANG=${LANGUAGE} FileDescription "${DESCRIPTION}"
  VIAddVersionKey /LANG=${LANGUAGE} CompanyName "${PUBLISHER}"
  VIAddVersionKey /LANG=${LANGUAGE} LegalCopyright "${COPYRIGHT}"
!macroend
!insertmacro Describe ${LANG_ENGLISH} "${NAME} Setup"
!insertmacro Describe ${LANG_HUNGARIAN} "${NAME} telepítő"

; Texts are still in the computer's language here, so whatever may complain comes later.
Function .onInit
  SetRegView 64
  StrCpy $0 "$LOCALAPPDATA\Programs"
  ${If} ${HasOption} /ALLUSERS
    StrCpy $AllUsers 1
    SetShellVarContext all
    StrCpy $0 $PROGRAMFILES64
  ${EndIf}
  ReadRegStr $Previous SHCTX "${REGISTRATION}" InstallLocation
  ${If} $INSTDIR == "${UNCHOSEN}"
    ; NSIS drops a /D= that is no full path, and hides the option from the script.
    System::Call 'kernel32::GetCommandLineW() w.r1'
    ${WordReplace} $1 " /D=" "" + $2
    ${If} $1 != $2
      StrCpy $INSTDIR ""
    ${ElseIf} $Previous != ""
      StrCpy $INSTDIR $Previous
    ${Else}
      StrCpy $INSTDIR "$0\${NAME}"
    ${EndIf}
  ${EndIf}

  Call RecallLanguage
  StrCpy $ChoseLanguage 1
  ${If} ${HasOption} /LANG=hu
    StrCpy $LANGUAGE ${LANG_HUNGARIAN}
  ${ElseIf} ${HasOption} /LANG=en
    StrCpy $LANGUAGE ${LANG_ENGLISH}
  ${ElseIf} ${Silent}
    StrCpy $ChoseLanguage ""
  ${Else}
    LangDLL::LangDialog "${NAME}" "Language / Nyelv" A \
      English ${LANG_ENGLISH} Magyar ${LANG_HUNGARIAN} ""
    Pop $0
    ${If} $0 == cancel
      SetErrorLevel 1
      Quit
    ${EndIf}
    StrCpy $LANGUAGE $0
  ${EndIf}
FunctionEnd

; NSIS gives up on a file that it cannot write. In a window, it has named the file by now.
Function .onInstFailed
  ${If} ${Silent}
    ${Stop} ${BAD_FOLDER} "$(CannotWrite)"
  ${EndIf}
FunctionEnd

Function CheckFolderOnPage
  Call FindFolderProblem
  ${If} $0 != ""
    MessageBox MB_ICONEXCLAMATION $0
    Abort
  ${EndIf}
FunctionEnd

Function Launch
  StrCpy $OUTDIR $DOCUMENTS
  Exec '"$INSTDIR\${LAUNCHER}"'
FunctionEnd

!macro InstallRuntime RUNTIME
  ; The list comes first, so that the next attempt can clear up after an interrupted one.
  File "${PAYLOAD}/${RUNTIME}/${FILE_LIST}"
  File /r /x "${FILE_LIST}" "${PAYLOAD}/${RUNTIME}/*"
!macroend

Section
  Call CheckComputer
  Call FindFolderProblem
  ${If} $0 != ""
    ${Stop} ${BAD_FOLDER} $0
  ${EndIf}
  ${WaitUntilClosed} $INSTDIR
  ${If} $Previous != ""
    ${WaitUntilClosed} $Previous
  ${EndIf}

  DetailPrint "$(RemovingOld)"
  ${If} $Previous != ""
  ${AndIf} $Previous != $INSTDIR
    ${RemoveInstalled} $Previous
    RMDir $Previous
  ${EndIf}
  ${RemoveInstalled} $INSTDIR

  SetOutPath $INSTDIR
  ClearErrors
  ${If} $Runtime == windows10
    !insertmacro InstallRuntime windows10
  ${Else}
    !insertmacro InstallRuntime windows7
  ${EndIf}
  WriteUninstaller "$INSTDIR\${UNINSTALLER}"
  ${If} ${Errors}
    ${Stop} ${BAD_FOLDER} "$(CannotWrite)"
  ${EndIf}

  ; Otherwise the first start is slow, and so is every start from a folder that users cannot write.
  DetailPrint "$(Preparing)"
  nsExec::Exec '"$INSTDIR\runtime\python.exe" -m compileall -q "$INSTDIR\runtime\Lib"'
  Pop $0

  ; The shortcut starts in this folder, so that saved files do not land among the program's.
  StrCpy $OUTDIR $DOCUMENTS
  CreateDirectory $SMPROGRAMS
  CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "$INSTDIR\${LAUNCHER}" "" "" "" "" "" "$(Purpose)"
  Call Register
  Call ClaimJoinFiles
  Call PassOnLanguage
SectionEnd

; The program starts in the language chosen here, unless the user has settings already.
Function PassOnLanguage
  StrCpy $0 "$LOCALAPPDATA\${NAME}"
  ${If} $ChoseLanguage == 1
  ${AndIf} $AllUsers != 1
  ${AndIfNot} ${FileExists} "$0\preferences.json"
    CreateDirectory $0
    FileOpen $1 "$0\preferences.json" w
    FileWrite $1 '{"language": "$(LanguageCode)"}'
    FileClose $1
  ${EndIf}
FunctionEnd

Function Register
  WriteRegStr SHCTX "${REGISTRATION}" DisplayName "${NAME}"
  WriteRegStr SHCTX "${REGISTRATION}" DisplayVersion "${VERSION}"
  WriteRegStr SHCTX "${REGISTRATION}" DisplayIcon "$INSTDIR\${LAUNCHER}"
  WriteRegStr SHCTX "${REGISTRATION}" Publisher "${PUBLISHER}"
  WriteRegStr SHCTX "${REGISTRATION}" InstallLocation $INSTDIR
  WriteRegStr SHCTX "${REGISTRATION}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
  WriteRegStr SHCTX "${REGISTRATION}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
  WriteRegDWORD SHCTX "${REGISTRATION}" Language $LANGUAGE
  WriteRegDWORD SHCTX "${REGISTRATION}" NoModify 1
  WriteRegDWORD SHCTX "${REGISTRATION}" NoRepair 1
  ${GetSize} "$INSTDIR\runtime" /S=0K $0 $1 $2
  WriteRegDWORD SHCTX "${REGISTRATION}" EstimatedSize $0
FunctionEnd

Function ClaimJoinFiles
  WriteRegStr SHCTX "${CLASSES}\${JOIN_SUFFIX}" "" "${JOIN_TYPE}"
  WriteRegStr SHCTX "${CLASSES}\${JOIN_TYPE}" "" "$(JoinFile)"
  WriteRegStr SHCTX "${CLASSES}\${JOIN_TYPE}\DefaultIcon" "" "$INSTDIR\${LAUNCHER}"
  WriteRegStr SHCTX "${CLASSES}\${JOIN_TYPE}\shell\open\command" "" \
    '"$INSTDIR\${LAUNCHER}" --join "%1"'
  ${RefreshShellIcons}
FunctionEnd
