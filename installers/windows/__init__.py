"""The parts of the Windows installer. installers/build_windows.py puts them together."""
