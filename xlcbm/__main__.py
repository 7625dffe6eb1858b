import sys

from xlcbm.cli import main

sys.exit(main())
