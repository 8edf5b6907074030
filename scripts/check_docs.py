"""Runs every code block in the README and the manual, and compares the output that they show.

Each page runs in its own empty folder, block by block. A `text` block is the expected output of
the block before it, and a line with only `…` in it stands for any lines that are left out.
Usage: check_docs.py RUNNER [PAGE...]
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# These commands test or install the project, so they are steps of `.ci/run` itself.
# This script fails unless `.ci/run` has each of them as a line.
RUN_BY_CI = ("cargo test --workspace", "pip install ./crates/python")
# Cargo builds in the checkout, but writes results and installed programs into the page's folder.
# Installing with --debug reuses the build of the tests.
CARGO = f"""
cargo="{shutil.which("cargo")}" folder=$PWD
if [[ $1 == install ]]; then
    cd "{ROOT}" && exec "$cargo" "$@" --debug --root "$folder/installed"
fi
exec "$cargo" "$1" --manifest-path "{ROOT}/Cargo.toml" "${{@:2}}"
"""
# Shell scripts that take the place of these programs while a page runs.
WRAPPERS = {
    "cargo": CARGO,
    # CI has no cluster. The tests in `slurm.rs` run the jobs that the script submits.
    "sbatch": "echo 1",
}


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def code_blocks(text: str) -> list[tuple[str, str]]:
    """The language and the code of each fenced block."""
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def without_ci_steps(script: str) -> str:
    """Removes the lines that `.ci/run` runs, after checking that it does run them."""
    ci_lines = (ROOT / ".ci" / "run").read_text(encoding="utf-8").splitlines()
    kept = []
    for line in script.splitlines():
        command = line.split(" #")[0].strip()
        if command not in RUN_BY_CI:
            kept.append(line)
        elif command not in ci_lines:
            sys.exit(f"the docs have the command `{command}`, but .ci/run does not run it")
    return "\n".join(kept)


def command_for(language: str, code: str) -> list[str]:
    match language:
        case "sh":
            return ["bash", "-euc", without_ci_steps(code)]
        case "toml":
            return ["bash", "-euc", 'printf %s "$0" > example.toml && runner example.toml', code]
        case "python":
            return [sys.executable, "-c", code]
        case "r":
            return ["Rscript", "-e", code]
    sys.exit(f"a block has the language `{language}`, which this script cannot run")


def shows(output: str, expected: str) -> bool:
    """Whether `output` has the expected lines. Any lines may come before and after them."""
    lines = [
        r"(?:.*\n)*?" if line == "…" else re.escape(line) + r"\n" for line in expected.splitlines()
    ]
    return re.search("^" + "".join(lines), output, re.MULTILINE) is not None


def prepare(page: Path, folder: Path) -> None:
    """A tutorial starts with nothing. Other pages may use the shipped configs and the scripts."""
    if page.parent.name != "tutorials":
        subprocess.run(["runner", "init", "--quiet"], cwd=folder, check=True)
        (folder / "scripts").symlink_to(ROOT / "scripts")


def run(command: list[str], folder: Path) -> str:
    done = subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )
    if done.returncode != 0:
        sys.exit(f"this block failed:\n{command[-1]}\n{done.stdout}")
    return done.stdout


def check(page: Path) -> None:
    blocks, output = code_blocks(page.read_text(encoding="utf-8")), ""
    with tempfile.TemporaryDirectory() as folder:
        prepare(page, Path(folder))
        for language, code in blocks:
            if language != "text":
                output = run(command_for(language, code), Path(folder))
            elif not shows(output, code):
                sys.exit(f"{page} shows this output:\n{code}\nbut the output is now:\n{output}")
    print(f"ok {page.relative_to(ROOT)}: {len(blocks)} blocks")


def main() -> None:
    runner = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as wrappers:
        for name, script in WRAPPERS.items():
            (Path(wrappers) / name).write_text(f"#!/usr/bin/env bash\n{script}\n")
            (Path(wrappers) / name).chmod(0o755)
        os.environ["PATH"] = os.pathsep.join([wrappers, str(runner.parent), os.environ["PATH"]])
        # The benchmarks and the Slurm script take the program from this variable.
        os.environ["RUNNER"] = str(runner)
        for page in [Path(name).resolve() for name in sys.argv[2:]] or pages():
            check(page)


if __name__ == "__main__":
    main()
