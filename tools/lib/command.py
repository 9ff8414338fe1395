"""What every script does around its main function."""

import sys
from collections.abc import Callable
from typing import NoReturn

from lib.drivers import ToolError

INTERRUPTED = 130


def run(main: Callable[[], int]) -> NoReturn:
    try:
        sys.exit(main())
    except (ToolError, OSError) as error:
        print(f"{sys.argv[0]}: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
