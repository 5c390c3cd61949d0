"""Runs clang-tidy on every unit of a build, except those whose content has passed before.

usage: tidy.py BUILD_FOLDER JOBS
"""
import hashlib
import json
import os
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-19"
ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hambridge-tidy"
# The analyzer is slow. The other two mistake GoogleTest's macros for branches, and miss its guards.
NOT_FOR_TESTS = ("-clang-analyzer-*,-readability-function-cognitive-complexity,"
                 "-bugprone-unchecked-optional-access")


def flags_of(command: str) -> list[str]:
    words = shlex.split(command)
    return words[1:words.index("-o")] + ["-Wno-unknown-warning-option"]


def files_read(source: Path, flags: list[str]) -> list[Path]:
    rule = subprocess.run(["g++", "-M", "-MT", "unit", *flags, str(source)],
                          check=True, capture_output=True, text=True).stdout
    return [Path(name).resolve() for name in shlex.split(rule.replace("\\\n", " "))[1:]]


def fingerprint(files: list[Path], command: list[str], tool: bytes) -> str:
    """Free of the checkout's location, so that a fresh clone finds the same entries."""
    digest = hashlib.sha256(tool)
    for part in [" ".join(command).encode(), *(file.read_bytes() for file in files)]:
        digest.update(part.replace(bytes(ROOT), b"") + b"\0")
    return digest.hexdigest()


def check(entry: dict[str, str], tool: bytes) -> bool:
    unit = Path(entry["file"])
    # The analyzer looks into included sources only if the including file is named like this.
    source = unit.with_name(f"UnifiedSource-{unit.name}")
    source.write_text(unit.read_text())
    flags = flags_of(entry["command"])
    files = files_read(source, flags)
    own = [file for file in files[1:] if file.suffix == ".cpp"]
    if not own:
        return True
    extra = [f"--checks={NOT_FOR_TESTS}"] if own[0].is_relative_to(ROOT / "tests") else []
    command = [TIDY, "--quiet", f"--config-file={ROOT / '.clang-tidy'}", *extra,
               str(source), "--", *flags]
    passed = CACHE / fingerprint([*files, ROOT / ".clang-tidy"], command, tool)
    if passed.exists():
        return True
    began = time.monotonic()
    run = subprocess.run(command, capture_output=True, text=True)
    print(f"{own[0].parent.relative_to(ROOT)}: {len(own)} files, {time.monotonic() - began:.0f} s",
          flush=True)
    if run.returncode != 0:
        print(run.stdout, run.stderr, flush=True)
        return False
    passed.touch()
    return True


def main() -> int:
    entries = json.loads((Path(sys.argv[1]) / "compile_commands.json").read_text())
    tool = subprocess.run([TIDY, "--version"], check=True, capture_output=True).stdout
    CACHE.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(int(sys.argv[2])) as pool:
        results = list(pool.map(lambda entry: check(entry, tool), entries))
    print(f"clang-tidy: {results.count(False)} of {len(results)} units have findings")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
