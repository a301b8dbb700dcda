"""The `floor2door` command, which forgets all its work when a file named `forget` appears beside it.

Loading the page costs a browser many seconds, so tests share one and have its workspace forgotten instead.
"""

import sys
import threading
import time
from pathlib import Path

from floor2door.cli import main
from floor2door.runs.storage.database import store_path


def forget_on_request(request: Path):
    while True:
        if request.exists():
            store_path().unlink(missing_ok=True)
            sys.modules["pages.parts.shell.desk"]._browsers.clear()
            request.unlink()
        time.sleep(0.05)


if __name__ == "__main__":
    threading.Thread(target=forget_on_request, args=(Path.cwd() / "forget",), daemon=True).start()
    sys.exit(main())
