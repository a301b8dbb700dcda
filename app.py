"""The Floor2Door dashboard. Start it with `floor2door`."""

from pages.parts.shell.desk import save_desk
from pages.parts.shell.navigation import navigation

# A spawned process imports this file again, under another name.
if __name__ == "__main__":
    try:
        navigation().run()
    finally:
        save_desk()
