"""The `streams-beam` command of the wheel, with this Python first on PATH."""

import os
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    launcher = Path(__file__).with_name("engine") / "bin" / "streams-beam"
    os.environ["PATH"] = os.path.dirname(sys.executable) + os.pathsep + os.environ.get("PATH", "")
    os.execvp("sh", ["sh", str(launcher), *sys.argv[1:]])


if __name__ == "__main__":
    main()
