"""Where Floor2Door keeps its own files and the user's."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    """The folder for saved work. It may not exist yet."""
    chosen = os.environ.get("FLOOR2DOOR_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("floor2door", appauthor=False)


def app_folder() -> Path:
    """The folder with `app.py`, `pages` and `sample_data`: inside a wheel, or the top of a checkout."""
    package = Path(__file__).resolve().parent
    return package / "_app" if (package / "_app").is_dir() else package.parents[1]
