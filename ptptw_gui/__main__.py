import sys

from ptptw_gui.app import main

sys.exit(main())
