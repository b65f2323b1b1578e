"""The faults that `scripts/soak --prove` plants, to show that each of the soak's checks can fail."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .daemon import PING, READY, frame
from .soak_line import READ, STORE, Batch

Exchange = Callable[[bytes], list[bytes]]
"""Writes bytes that end in a ping, and gives the replies."""


@dataclass(frozen=True)
class Fault:
    """What is done to a run. The defaults do no harm."""

    words: str = ""
    """What the run must fail with."""
    replies: Callable[[Exchange, Batch], list[bytes]] = lambda exchange, batch: (
        exchange(batch.line)
    )
    """Sends a batch."""
    heard: Callable[[bytes], bytes] = lambda heard: heard
    """Changes the bytes that the panel sent."""
    edit: tuple[str, bytes, bytes] | None = None
    """A file of the project, what to replace in it, and with what."""
    reload: str = "reload"
    """The words for panelctl."""
    leak: str = ""
    """What benches/daemon/leak.c is to leak."""
    video_patience: float = 60
    """In seconds."""

    def plant_in(self, project: Path) -> None:
        """Makes the edit, if there is one."""
        if self.edit:
            name, old, new = self.edit
            (project / name).write_bytes(
                (project / name).read_bytes().replace(old, new)
            )


def _lose_reply(exchange: Exchange, batch: Batch) -> list[bytes]:
    replies = exchange(batch.line)
    del replies[100]
    return replies


def _swap_replies(exchange: Exchange, batch: Batch) -> list[bytes]:
    replies = exchange(batch.line)
    replies[100:110] = reversed(replies[100:110])
    return replies


def _add_reply(exchange: Exchange, batch: Batch) -> list[bytes]:
    return [*exchange(batch.line), READY]


def _run_corrupt_frames(exchange: Exchange, batch: Batch) -> list[bytes]:
    return exchange(b"".join(map(frame, batch.bodies)))


def _store_in_silence(exchange: Exchange, batch: Batch) -> list[bytes]:
    store = STORE + b"\x55"
    replies = exchange(batch.line.replace(frame(READ), frame(store) + frame(READ), 1))
    replies.remove(store + b"\x00")
    return replies


def _send_uncounted(exchange: Exchange, batch: Batch) -> list[bytes]:
    exchange(frame(PING))
    return exchange(batch.line)


FAULTS = {
    "damaged reply": Fault(
        "a bad frame", heard=lambda heard: heard.replace(b"\xaa\xcc", b"\xaa\xcd", 1)
    ),
    "lost reply": Fault("was answered", _lose_reply),
    "swapped replies": Fault("was answered", _swap_replies),
    "surplus reply": Fault("replies came for", _add_reply),
    "corrupt frame run": Fault("was answered", _run_corrupt_frames),
    "corrupt frame run in silence": Fault("the register", _store_in_silence),
    "uncounted frame": Fault("counted", _send_uncounted),
    "failed request": Fault("panelctl failed", reload="show nothing"),
    "ignored reload": Fault("cold start", reload="status"),
    "dead controls": Fault(
        "touch events for", edit=("panel.toml", b'"A0 07", "A2 07", "94 07", ', b"")
    ),
    "damaged video": Fault("the log says", edit=("care/shot.mp4", b"avc1", b"jpeg")),
    "video off its place": Fault(
        "no video came",
        edit=("panel.toml", b"at = [480, 200]", b"at = [0, 200]"),
        video_patience=10,
    ),
    **{
        f"leak of {what}": Fault(f"{what} grew", leak=what)
        for what in ("memory", "descriptors", "threads")
    },
}
