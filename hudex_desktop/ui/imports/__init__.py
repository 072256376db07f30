"""Price files and rulebooks in the File menu."""
