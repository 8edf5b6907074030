"""Runs the examples in the docs, and checks their links.

An example is a `python` block, a `toml` block, or an `sh` block that starts with `runner`.
Usage: check_docs.py RUNNER
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def command_for(language: str, code: str) -> list[str] | None:
    if language == "sh" and code.startswith("runner "):
        return ["bash", "-euc", code]
    if language == "toml":
        script = 'printf %s "$0" > example.toml && runner example.toml'
        return ["bash", "-euc", script, code]
    return [sys.executable, "-c", code] if language == "python" else None


def main() -> None:
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        text = page.read_text(encoding="utf-8")
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
            if not (page.parent / target).exists():
                sys.exit(f"{page.name} links to {target}, which does not exist")
        blocks = re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
        commands = [command for block in blocks if (command := command_for(*block))]
        with tempfile.TemporaryDirectory() as scratch:
            for command in [["runner", "init"], *commands]:
                subprocess.run(command, cwd=scratch, check=True, stdout=subprocess.DEVNULL)
        print(f"ok {page.name}: {len(commands)} examples")


if __name__ == "__main__":
    main()
