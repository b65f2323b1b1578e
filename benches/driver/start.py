"""From starting the daemon to the first reply of a panel that is ready."""

import filecmp
import json
import shutil
import tomllib
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import Any

from .context import REPOSITORY, Context
from .daemon import running
from .table import Row, duration, times

DEMO = REPOSITORY / "examples/demo"
ROUNDS = 31
TARGET_NS, GROWTH_TARGET = 50e6, 2

Record = dict[str, Any]
Entry = tuple[str, Record]


def toml(value: object, folder: str) -> str:
    """A value as TOML on one line, with `folder` before each path of the demo's."""
    if isinstance(value, dict):
        pairs = (f'"{key}" = {toml(each, folder)}' for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(toml(each, folder) for each in value)}]"
    if isinstance(value, str) and "/" in value and (DEMO / value).exists():
        value = folder + value
    return json.dumps(value, ensure_ascii=False)


def renumbered(kind: str, record: Record, taken: set[tuple[str, int]]) -> Entry:
    """A copy of a record, with an id that is not yet `taken`."""
    ids = range({"sound": 128, "image": 65536, "text": 1024}.get(kind, 256))
    free = next((each for each in ids if (kind, each) not in taken), None)
    if free is None:
        # The demo has more than a tenth of all possible buttons.
        return renumbered("image", {"file": record["file"]}, taken)
    taken.add((kind, free))
    record = {**record, "id": free, "name": f"{kind}_{free}"}
    if kind == "text":
        record |= {"opcode": 0xC0 + free // 256, "id": free % 256}
    return kind, record


def copy_if_changed(source: str, copy: str) -> None:
    """Leaves an equal file alone, so that it is not converted again."""
    if not (Path(copy).exists() and filecmp.cmp(source, copy)):
        shutil.copy2(source, copy)


def multiplied(context: Context, name: str, copies: int, own_files: bool) -> Path:
    """The demo as a folder, with each record `copies` times."""
    folder = context.folder(f"start/{name}")
    manifest = (DEMO / "panel.toml").read_text()
    entries = [
        (kind, record)
        for kind, records in tomllib.loads(manifest).items()
        if isinstance(records, list)
        for record in records
    ]
    taken = {(kind, record["id"]) for kind, record in entries}
    lines = [manifest]
    for copy in range(copies):
        prefix = f"{copy}/" if own_files and copy else ""
        shutil.copytree(
            DEMO, folder / prefix, copy_function=copy_if_changed, dirs_exist_ok=True
        )
        for entry in entries if copy else []:
            kind, record = renumbered(*entry, taken)
            lines.append(f"[[{kind}]]")
            lines += (f"{key} = {toml(record[key], prefix)}" for key in record)
    (folder / "panel.toml").write_text("\n".join(lines))
    return folder


def start_ns(context: Context, project: Path | None) -> int:
    """One cold start, with nothing to resume."""
    with running(context, project) as daemon:
        return daemon.start_ns


def rows(context: Context) -> Iterable[Row]:
    """The projects take turns, after a start of each that fills the picture cache."""
    projects = [
        None,
        multiplied(context, "once", 1, own_files=False),
        multiplied(context, "records", 10, own_files=False),
        multiplied(context, "files", 10, own_files=True),
    ]
    rounds = [[start_ns(context, each) for each in projects] for _ in range(ROUNDS + 1)]
    built_in, once, records, files = map(median, zip(*rounds[1:]))
    yield Row(
        "Start to first reply, demo",
        duration(built_in),
        target=f"at most {duration(TARGET_NS)}",
        met=built_in <= TARGET_NS,
    )
    for what, taken in ("records", records), ("records and files", files):
        yield Row(
            f"Start with ten times the {what}",
            duration(taken),
            f"the demo as a folder {duration(once)}",
            times(taken / once),
            f"at most {GROWTH_TARGET}x",
            taken / once <= GROWTH_TARGET,
        )
