"""Runs the examples in the docs, and checks their links.

Every `python`, `toml` and `sh` block is run, in order, in a fresh folder for each page. The only
lines left out are those that install the project or need a cluster, and each page counts them.
Usage: check_docs.py RUNNER
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Other steps of CI build and install the project, and the tests stand in for Slurm.
NOT_RUN = ("cargo ", "pip install ", "scripts/slurm-sweep.sh ", "python scripts/bench")
# Blocks in these languages are shown and not run.
SHOWN = ("r", "rust", "text")


def command_for(language: str, code: str) -> list[str] | None:
    if language == "sh":
        lines = [line for line in code.splitlines() if not line.startswith(NOT_RUN)]
        return ["bash", "-euc", "\n".join(lines)] if lines else None
    if language == "toml":
        script = 'printf %s "$0" > example.toml && runner example.toml'
        return ["bash", "-euc", script, code]
    if language == "python":
        return [sys.executable, "-c", code]
    if language not in SHOWN:
        sys.exit(f"a block has the language `{language}`, which is neither run nor listed as shown")
    return None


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
        lines = (
            line for language, code in blocks if language == "sh" for line in code.splitlines()
        )
        left_out = sum(line.startswith(NOT_RUN) for line in lines)
        print(f"ok {page.name}: {len(commands)} examples run, {left_out} lines left out")


if __name__ == "__main__":
    main()
