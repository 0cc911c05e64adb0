"""s1ap_capture.py LINK:PDU:ID[:HEX]...: writes a pcap of S1AP to standard output, a PDU every tenth of a second.

LINK is the digit of an eNB and the letter of an MME. With + behind it the PDU takes that association's second path, and
with = both ends use one verification tag. ID is the UE's at both ends, or at the eNB and the MME as 7/9. HEX is the NAS
message, the container of a handover, or the MME's id before a path switch. An initial PDU may have :S-TMSI after it.
"""
import collections
import struct
import sys

sys.dont_write_bytecode = True
from captures import write

PLMN = bytes.fromhex("00f110")
PLACE = [(67, b"\0" + PLMN + b"\0\1"), (100, b"\0" + PLMN + bytes(4))]
HANDOVER_CAUSE = (2, b"\x02\x00")


def sized(octets):
    return bytes([len(octets)]) + octets


def pdu(name, station, core, value=b"", s_tmsi=None):
    """Whether it goes up, and its octets (36.413 9.3)."""
    enb, mme, nas, container = (8, bytes([0, station])), (0, bytes([0, core])), (26, sized(value)), (104, sized(value))
    named = [(96, struct.pack(">H", s_tmsi[0] << 6) + s_tmsi[1:])] if s_tmsi else []
    uplink, role, procedure, ies = {
        "initial": (True, 0, 12, [enb, nas, *PLACE, (134, b"\x30"), *named]),
        "up": (True, 0, 13, [mme, enb, nas, *PLACE]),
        "down": (False, 0, 11, [mme, enb, nas]),
        "release": (False, 0, 23, [(99, bytes([0, core, 0, station])), (2, b"\x20")]),
        "required": (True, 0, 0, [mme, enb, (1, b"\0"), HANDOVER_CAUSE, container]),
        "offered": (False, 0, 1, [mme, (1, b"\0"), HANDOVER_CAUSE, container]),
        "acknowledged": (True, 1, 1, [mme, enb]),
        "notify": (True, 0, 2, [mme, enb, *PLACE]),
        "switch": (True, 0, 3, [enb, (88, b"\0" + value), *PLACE]),
        "reroute": (False, 0, 52, [enb, (223, b"\0\2")]),
    }[name]
    fields = b"".join(struct.pack(">HB", number, 0) + sized(content) for number, content in ies)
    return uplink, bytes([role << 5, procedure, 0]) + sized(struct.pack(">BH", 0, len(ies)) + fields)


def packets(texts):
    tsn = collections.Counter()
    for number, (link, name, ids, *values) in enumerate(text.split(":") for text in texts):
        station, core = int(ids.split("/")[0]), int(ids.split("/")[-1])
        uplink, data = pdu(name, station, core, *map(bytes.fromhex, values))
        enb, mme = int(link[0]), ord(link[1])
        tsn[enb, mme, uplink] += 1
        tag = 0x5a000000 | enb << 16 | mme << 8 | (uplink and "=" not in link)
        sctp = struct.pack(">HHIIBBHIII", 36412, 36412, tag, 0, 0, 3, 16 + len(data),
                           tsn[enb, mme, uplink] + 1000 * uplink, 0, 18) + data + bytes(-len(data) % 4)
        ends = [bytes([10, "+" in link, 0, host]) for host in (enb, mme)][::1 if uplink else -1]
        yield number / 10, struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(sctp), 0, 0, 64, 132, 0) + b"".join(ends) + sctp


write(packets(sys.argv[1:]))
