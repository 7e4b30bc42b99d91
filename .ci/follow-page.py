"""Follows a page of the manual in the working folder, as a reader would: saves each named block, and runs each command.

In what a command should print, an ellipsis stands for any text.
"""
import pathlib
import re
import subprocess
import sys

BLOCK = re.compile(r"(?:`([\w./-]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def run(command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["bash", "-e", "-c", command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)


def compare(command: str, expected: str) -> None:
    printed = run(command).stdout
    pattern = ".*".join(re.escape(piece.strip("\n")) for piece in expected.split("…"))
    if not re.fullmatch(pattern, printed.strip("\n"), re.DOTALL):
        sys.exit(f"$ {command}\nshould print:\n{expected}\nbut printed:\n{printed}")


page = pathlib.Path(sys.argv[1])
for name, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
    if name:
        pathlib.Path(name).write_text(body, encoding="utf-8")
    elif language == "sh" and (result := run(body)).returncode != 0:
        sys.exit(f"{body}\nfailed:\n{result.stdout}")
    elif language == "console":
        for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
            compare(*step.split("\n", 1))
print(f"{page.name}: every command prints what the page shows")
