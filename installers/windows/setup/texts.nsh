; Our own texts. NSIS brings those of its standard pages and buttons.

!macro Text ID ENGLISH HUNGARIAN
  LangString ${ID} ${LANG_ENGLISH} "${ENGLISH}"
  LangString ${ID} ${LANG_HUNGARIAN} "${HUNGARIAN}"
!macroend
!define Text "!insertmacro Text"
!define GAP "$\r$\n$\r$\n"

${Text} LanguageCode en hu
${Text} JoinFile "${NAME} join file" "${NAME} csatlakozási fájl"
${Text} Welcome \
  "This installs ${NAME} ${VERSION}: a trading desktop with a simulated power and gas futures \
  exchange. It is independent, not connected to or endorsed by HUDEX or Trayport.${GAP}\
  Your exchanges and settings from an earlier version are kept.${GAP}\
  It is free software under the MIT licence, and uses Qt under the GNU LGPL, version 3. The \
  installed folder $\"licences$\" has the terms." \
  "Ez a program a ${NAME} ${VERSION} verzióját telepíti: kereskedői felületet szimulált határidős \
  áram- és gáztőzsdével. Független termék, nem kapcsolódik a HUDEX-hez vagy a Trayporthoz, és azok \
  nem hagyták jóvá.${GAP}\
  A korábbi verzió tőzsdéi és beállításai megmaradnak.${GAP}\
  MIT-licencű szabad szoftver, amely a Qt-t a GNU LGPL 3. verziója szerint használja. A feltételek \
  a telepített „licences” mappában olvashatók."
${Text} Purpose \
  "A simulated power and gas futures exchange" \
  "Szimulált határidős áram- és gáztőzsde"
${Text} RemovingOld \
  "Removing any earlier version..." \
  "Az esetleges korábbi verzió eltávolítása..."
${Text} Preparing \
  "Preparing for a quick start..." \
  "A gyors indulás előkészítése..."

${Text} OldWindows \
  "${NAME} needs Windows 7 with Service Pack 1, or later. This Windows is older, so nothing was \
  installed." \
  "A ${NAME} futtatásához Windows 7 Service Pack 1 vagy újabb rendszer kell. Ez a Windows \
  régebbi, ezért a telepítés nem történt meg."
${Text} Not64Bit \
  "${NAME} needs 64-bit Windows. This Windows is 32-bit, so nothing was installed." \
  "A ${NAME} futtatásához 64 bites Windows kell. Ez a Windows 32 bites, ezért a telepítés nem \
  történt meg."
${Text} MissingUpdates \
  "${NAME} needs these Windows updates, which this computer lacks:" \
  "A ${NAME} futtatásához ezek a Windows-frissítések hiányoznak a számítógépről:"
${Text} ServicePack \
  "Windows 7 Service Pack 1 (KB976932)" \
  "Windows 7 Service Pack 1 (KB976932)"
${Text} LoaderUpdate \
  "KB3063858, or the earlier KB2533623 (safe loading of libraries)" \
  "KB3063858 vagy a korábbi KB2533623 (a programkönyvtárak biztonságos betöltése)"
${Text} RuntimeUpdate \
  "KB2999226 (the Universal C Runtime)" \
  "KB2999226 (univerzális C futtatókörnyezet)"
${Text} GetUpdates \
  "Ask your administrator to install them, then run this installer again." \
  "Kérje meg a rendszergazdát a telepítésükre, majd futtassa újra ezt a telepítőt."
${Text} NeedsAdministrator \
  "Installing or removing ${NAME} for all users needs administrator rights. Run this program as \
  an administrator." \
  "A ${NAME} minden felhasználóra kiterjedő telepítéséhez és eltávolításához rendszergazdai jog \
  kell. Futtassa ezt a programot rendszergazdaként."

${Text} Running \
  "${NAME} is running. Close its windows and stop its server, then try again. Nothing has been \
  changed." \
  "A ${NAME} fut. Zárja be az ablakait, állítsa le a kiszolgálóját, majd próbálja újra. Semmi sem \
  változott."
${Text} NoFullPath \
  "/D= needs a full path on an existing drive. It comes last, without quotation marks." \
  "A /D= után létező meghajtón lévő teljes elérési út kell, a parancs végén, idézőjelek nélkül."
${Text} LongFolder \
  "The folder's path is too long for Windows. Choose one of at most ${LONGEST_FOLDER} characters." \
  "A mappa elérési útja túl hosszú a Windowsnak. Legfeljebb ${LONGEST_FOLDER} karakteres útvonalat \
  válasszon."
${Text} CannotWrite \
  "Cannot write to $INSTDIR. Choose a folder of your own, on a disk with free space." \
  "Ez a mappa nem írható: $INSTDIR. Válasszon saját mappát olyan lemezen, amelyen van szabad hely."
${Text} CannotRemove \
  "This file cannot be removed. Close the program that uses it, then try again." \
  "Ez a fájl nem törölhető. Zárja be az azt használó programot, majd próbálja újra."

${Text} UninstallTitle \
  "Uninstall ${NAME}" \
  "A ${NAME} eltávolítása"
${Text} UninstallSubtitle \
  "Your exchanges and settings stay, unless you tick the box." \
  "A tőzsdéi és beállításai megmaradnak, hacsak be nem jelöli a négyzetet."
${Text} UninstallText \
  "The program will be removed from this folder. Files that you put there stay." \
  "A program törlődik ebből a mappából. Az Ön által odamentett fájlok megmaradnak."
${Text} RemoveData \
  "Also &delete my exchanges, results and settings for good:" \
  "A tőzsdéim, eredményeim és beállításaim &végleges törlése is:"
