@echo off
rem Runs fitdnn from the archive on Windows. FITDNN_OPTS adds options for Java, such as -Xmx8g.
setlocal DisableDelayedExpansion
set "FITDNN_JAVA=java.exe"
if defined JAVA_HOME set "FITDNN_JAVA=%JAVA_HOME:"=%\bin\java.exe"

rem Older Javas refuse this option, so the trial tells them as well as a missing one.
"%FITDNN_JAVA%" --enable-native-access=ALL-UNNAMED -version >nul 2>nul
if errorlevel 1 goto missing

"%FITDNN_JAVA%" "@%~dp0config\java-options" %FITDNN_OPTS% -cp "%~dp0lib\*" org.fitdnn.cli.Main %*
exit /b %ERRORLEVEL%

:missing
>&2 echo error: fitdnn needs Java 17 or newer; set JAVA_HOME, or install it: winget install EclipseAdoptium.Temurin.21.JRE
exit /b 1
