import sys

from hudex_desktop.cli.main import main

sys.exit(main())
