#!/usr/bin/python3
"""Counts taps on the button of the project that `panelctl new` makes, over D-Bus.

It needs Debian's python3-jeepney. Pass --session for a paneld on the session bus.
"""

import sys
from collections import deque

import jeepney  # type: ignore
from jeepney.io.blocking import Proxy, open_dbus_connection  # type: ignore

NAME, PATH = "org.paneld.Panel1", "/org/paneld/Panel1"
START_RELEASED = bytes([0xA0, 0x00, 0x30])


def main() -> None:
    bus = open_dbus_connection("SESSION" if "--session" in sys.argv else "SYSTEM")
    panel = jeepney.DBusAddress(PATH, bus_name=NAME, interface=NAME)

    def show(record: str, value: str) -> None:
        call = jeepney.new_method_call(panel, "Show", "ss", (record, value))
        reply = bus.send_and_get_reply(call)
        if reply.header.message_type == jeepney.MessageType.error:
            sys.exit(f"cannot show {record}: {reply.body[0]}")

    rule = jeepney.MatchRule(type="signal", path=PATH, interface=NAME, member="Event")
    Proxy(jeepney.message_bus, bus).AddMatch(rule)
    # The queue keeps the events that come during a call.
    with bus.filter(rule, queue=deque(maxlen=100)) as events:
        taps = 0
        while True:
            show("temperature", str(taps))
            print(f"Taps: {taps}", flush=True)
            while bus.recv_until_filtered(events).body[0] != START_RELEASED:
                pass
            taps += 1


if __name__ == "__main__":
    main()
