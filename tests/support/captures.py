"""captures.py KIND ...: writes a pcap to standard output.

log qcsuper|scat|scat3|rayhunter   one phone's day on LTE, UMTS and GSM, as that tool would log it
days TOOL MEGABYTES                the same over and over, among broadcasts and measurements
gsmtap TYPE:SUB_TYPE:ul|dl:HEX...  these datagrams, a second apart; @SECONDS before one sets its time
snoopsnitch ul|dl:FRAME:HEX...     these GSM messages, as that program would log them
crowd TRACE COUNT [LINK]           the SCTP of a trace of ours, as COUNT phones would do it one after another
pieces TRACE                       its SCTP in fragments of both IP and SCTP, out of order, and with chunks sent again
"""
import struct
import subprocess
import sys

UM, ABIS, UMTS_RRC, LTE_RRC, LTE_NAS = 1, 2, 12, 13, 18
IMSI = bytes.fromhex("0910101032547698")
SYSTEM_INFORMATION_3 = bytes.fromhex("061b000100f11000034903000500007900002b2b2b2b")
LINKS = {"raw": (101, b""), "ethernet": (1, bytes(12) + b"\x08\x00"), "sll": (113, bytes(14) + b"\x08\x00"),
         "vlan6": (1, bytes(12) + b"\x81\x00\x00\x07\x86\xdd")}


def write(packets, link="raw", version=(2, 4)):
    out, (number, header) = sys.stdout.buffer, LINKS[link]
    out.write(struct.pack("<IHHIIII", 0xa1b2c3d4, *version, 0, 0, 65535, number))
    for seconds, packet in packets:
        if link == "vlan6":
            packet = struct.pack(">IHBB12x4s12x4s", 6 << 28, len(packet) - 20, packet[9], 64, packet[12:16],
                                 packet[16:20]) + packet[20:]
        size = len(header + packet)
        out.write(struct.pack("<IIII", 1700000000 + int(seconds), int(seconds % 1 * 1e6), size, size) + header + packet)


def ip(protocol, payload, uplink=True, number=0, fragment=0):
    ends = [bytes([10, 0, 0, 1]), bytes([10, 0, 0, 2])][::1 if uplink else -1]
    return struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(payload), number, fragment, 64, protocol, 0) + b"".join(ends) + payload


def udp(datagram):
    return ip(17, struct.pack(">HHHH", 13337, 4729, 8 + len(datagram), 0) + datagram)


def gsmtap(kind, sub_type, uplink, payload, frame=0):
    return udp(struct.pack(">BBBxH2xIB3x", 2, 4, kind, uplink << 14, frame, sub_type) + payload)


def ui_frame(uplink, message, frame=0):
    return gsmtap(UM, 8, uplink, bytes([1, 3, len(message) << 2 | 1]) + message, frame)


def packed(*fields):
    """Of (value, bits) and octets."""
    bits = "".join("".join(f"{octet:08b}" for octet in field) if isinstance(field, bytes) else f"{field[0]:0{field[1]}b}"
                   for field in fields)
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def in_lte_rrc(how, wire):
    nas = (len(wire), 8), wire
    if how == "first":
        return packed((4, 5), (0, 2), (0, 3), (0, 2), (0, 3), *nas)
    if how == "reconfiguration":  # with an E-UTRA object to measure, and an event A3 to report
        measurements = ((0, 1), (0b01010000000, 11), (0, 5), (0, 5), (0, 3), (0, 7), (300, 16), (3, 3), (1, 1), (1, 2),
                        (0, 5), (0, 5), (0, 1), (0, 1), (0, 1), (2, 4), (36, 6), (0, 1), (2, 5), (8, 4), (0, 1), (1, 1),
                        (3, 3), (6, 4), (0, 3))
        return packed((4, 5), (0, 2), (0, 4), (0b101000, 6), *measurements, (0, 4), *nas)
    return packed((9, 5), (0, 3), (0, 3), *nas) if how == "ul" else packed((1, 5), (0, 2), (0, 3), (0, 3), *nas)


def in_umts_rrc(how, nas):
    head = {"first": ((5, 6), (0, 2), (1, 1), (0, 16)), "ul": ((27, 6), (0, 2), (1, 1)), "dl": ((5, 6), (0, 4), (1, 1))}
    return packed(*head[how], (len(nas) - 1, 12), nas)


# Seconds, how it is carried, the security header type, and the message.
ON_LTE = [
    (0, "first", 0, "07417108091010103254769802e0e000040201d011"), (0.2, "dl", 0, "074411"),
    (10.2, "first", 0, "07417108091010103254769802e0e000040201d011"),
    (10.3, "dl", 0, "075200" + "a1" * 16 + "10" + "b2" * 16), (10.4, "ul", 0, "075308" + "c3" * 8),
    (10.5, "dl", 3, "075d220002e0e0"), (10.6, "ul", 4, "075e"),
    (10.7, "reconfiguration", 2, "07420149060000f110000100155201c101090908696e7465726e657405010a000002"
                                 "500bf600f110000101c2000001"),
    (10.8, "ul", 2, "074300035200c2"),
]
ON_UMTS = [(20, "first", "08087000f1100001010613f3032a8200"), (20.5, "dl", "0809004900f110000202")]
ON_GSM = [(30, "ul", "05087000f110000133080910101032547698"), (31, "dl", "050200f1100003"), (32, "dl", "060d00")]


def log_lte(tool):
    def datagram(kind, sub_type, uplink, payload):
        if tool == "scat3":
            kind, sub_type = (0x0403, sub_type + 8) if kind == LTE_RRC else (0x0404, sub_type)
            metadata = struct.pack(">HHIH", 2, 4, 300, 0xfffe)  # the channel, and the end; SCAT does not fill the word
            return udp(struct.pack(">BBHHH", 3, 0, 5, kind, sub_type) + metadata + payload)
        return gsmtap(kind, sub_type, uplink and (tool == "qcsuper" or tool == "rayhunter" and kind == LTE_NAS), payload)

    count = 0
    for seconds, how, header, text in ON_LTE:
        plain, uplink = bytes.fromhex(text), how in ("first", "ul")
        inner = bytes(octet ^ 0x5a for octet in plain) if header in (2, 4) else plain
        wire = bytes([header << 4 | 7, 1, 2, 3, 4, count]) + inner if header else plain
        count += bool(header and uplink)
        layers = [datagram(LTE_NAS, 0, uplink, plain + bytes(6 * uplink))]
        layers += [datagram(LTE_NAS, 1, uplink, wire)] * (header > 0 and tool.startswith("scat"))
        layers += [datagram(LTE_RRC, 3 if uplink else 1, uplink, in_lte_rrc(how, wire))]
        yield from ((seconds, packet) for packet in layers[::1 if uplink else -1])


def log(tool):
    yield from log_lte(tool)
    for seconds, how, text in ON_UMTS:
        nas, uplink = bytes.fromhex(text), how != "dl"
        yield seconds, gsmtap(UMTS_RRC, int(uplink), uplink and tool == "qcsuper", in_umts_rrc(how, nas))
        if tool.startswith("scat"):
            yield seconds, gsmtap(ABIS, 0, False, nas)
    yield 29, gsmtap(ABIS, 1, False, SYSTEM_INFORMATION_3)
    for seconds, how, text in ON_GSM:
        nas = bytes.fromhex(text)
        if tool.startswith("scat"):
            yield seconds, ui_frame(how == "ul", nas)
        else:
            yield seconds, gsmtap(ABIS, 6, how == "ul", nas)


def days(tool, megabytes):
    """With 13 other packets for each of the NAS, as in the sample of QCSuper."""
    cells = [field for cell in range(4) for field in ((0, 1), (100 + cell, 9), (0, 1), (3, 2), (50, 7), (20, 6))]
    measured = packed((1, 5), (0, 4), (0, 1), (0, 1), (1, 1), (0, 5), (60, 7), (25, 6), (0, 3), (3, 3), *cells)
    others = [gsmtap(LTE_RRC, 3, True, measured), gsmtap(ABIS, 1, False, SYSTEM_INFORMATION_3),
              gsmtap(LTE_RRC, 6, False, packed((0, 1), (8, 4), (0, 4), (0, 3), (1, 8), (0xc2000009, 32), (0, 1)))]
    day = [(seconds, each) for seconds, packet in log(tool) for each in [packet] + (others * 5)[:13]]
    for number in range(int(megabytes * 1e6) // sum(16 + len(packet) for _, packet in day) + 1):
        yield from ((number * 60 + seconds, packet) for seconds, packet in day)


def pdus_of(trace):
    """Seconds, whether it goes up, the PPID and the octets of each."""
    pcap = subprocess.run(["editcap", "-F", "pcap", trace, "-"], capture_output=True, check=True).stdout
    at, start = 24, None
    while at < len(pcap):
        whole, micros, size, _ = struct.unpack_from("<IIII", pcap, at)
        packet, at, start = pcap[at + 16:at + 16 + size], at + 16 + size, start or whole
        if packet[9] == 132:
            length, ppid = struct.unpack_from(">H8xI", packet, 34)
            yield whole - start + micros / 1e6, packet[15] == 2, ppid, packet[48:32 + length]


class Association:
    def __init__(self):
        self.tsn = {True: 100, False: 500}

    def chunk(self, uplink, ppid, data, flags=3):
        self.tsn[uplink] += 1
        ports = (40000, 36412)[::1 if uplink else -1]
        return struct.pack(">HHIIBBHIII", *ports, 7 + uplink, 0, 0, flags, 16 + len(data), self.tsn[uplink], 0,
                           ppid) + data + bytes(-len(data) % 4)


def crowd(trace, count):
    association, pdus = Association(), list(pdus_of(trace))
    for phone in range(count):
        digits = f"{phone:08}"
        imsi = IMSI[:4] + bytes.fromhex("".join(digits[i ^ 1] for i in range(8)))
        for seconds, uplink, ppid, data in pdus:
            data = data.replace(IMSI, imsi).replace(b"\xc2\x00\x00\x01", struct.pack(">I", 0xc3000000 + phone))
            yield phone * pdus[-1][0] + seconds, ip(132, association.chunk(uplink, ppid, data), uplink)


def pieces(trace):
    association = Association()
    for number, (seconds, uplink, ppid, data) in enumerate(pdus_of(trace)):
        head, tail = association.chunk(uplink, ppid, data[:9], 2), association.chunk(uplink, ppid, data[9:], 1)
        yield seconds, ip(132, tail[24:], uplink, number, 3)
        yield seconds, ip(132, tail[:24], uplink, number, 0x2000)
        yield seconds, ip(132, head, uplink)
        yield seconds, ip(132, head, uplink)
        yield seconds, ip(132, tail, uplink)


def datagrams(texts):
    seconds = 0
    for text in texts:
        if text[0] == "@":
            seconds = float(text[1:])
            continue
        kind, sub_type, direction, octets = text.split(":")
        yield seconds, gsmtap(int(kind), int(sub_type), direction == "ul", bytes.fromhex(octets))
        seconds += 1


def snoopsnitch(texts):
    for direction, frame, octets in (text.split(":") for text in texts):
        yield 0, ui_frame(direction == "ul", bytes.fromhex(octets), int(frame))


def main(kind, *arguments):
    if kind == "log":
        write(log(arguments[0]), "ethernet" if arguments[0].startswith("scat") else "raw")
    elif kind == "days":
        write(days(arguments[0], float(arguments[1])))
    elif kind == "crowd":
        write(crowd(arguments[0], int(arguments[1])), *arguments[2:])
    elif kind == "snoopsnitch":
        write(snoopsnitch(arguments), "ethernet", (0x20, 0x40))
    else:
        write(pieces(arguments[0]) if kind == "pieces" else datagrams(arguments))


if __name__ == "__main__":
    main(*sys.argv[1:])
