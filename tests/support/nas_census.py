"""nas_census.py SSCON CAPTURE: holds the NAS messages that `sscon inspect` finds in each packet against those of tshark.

Prints how many each has found, then each packet in which they differ, and fails if there is one. A message that a
capture has twice counts twice. One inside another is not counted, and neither is RR, which is no NAS."""
import collections
import json
import subprocess
import sys
import xml.etree.ElementTree as xml

CIPHERED = "ciphered"
DISCRIMINATORS = {"mm": 5, "gmm": 8, "sm": 10, "cc": 3, "sms": 9, "ss": 11}
TYPE_FIELDS = {f"gsm_a.dtap.msg_{name}_type": number for name, number in DISCRIMINATORS.items()}
TYPE_FIELDS.update({"nas_eps.nas_msg_emm_type": 7, "nas_eps.nas_msg_esm_type": 2})
SERVICE_REQUEST = 7, None


def type_in_tree(message):
    if not any(int(field.get("value") or "0", 16) for field in message):
        return None  # an empty record of a log
    for field in message.iter("field"):
        name = field.get("name").replace("nas-eps.", "nas_eps.")
        if name in TYPE_FIELDS:
            return TYPE_FIELDS[name], int(field.get("show"), 0)
        if name == "nas_eps.security_header_type" and int(field.get("show"), 0) == 12:
            return SERVICE_REQUEST
        if name == "gsm_a.dtap.msg_rr_type":
            return None
    return CIPHERED if message.get("name") == "nas-eps" else None


def messages_in_tree(element):
    for child in element:
        if child.get("name") in ("nas-eps", "gsm_a.dtap"):
            yield type_in_tree(child)
        else:
            yield from messages_in_tree(child)


def by_tshark(capture):
    found = collections.defaultdict(list)
    # A UA echoes the first message. GAN is not read.
    wanted = "(nas-eps || gsm_a.dtap) && !uma && !(lapdm.control.u_modifier_resp == 0x18)"
    command = ["tshark", "-r", capture, "-T", "pdml", "-Y", wanted]
    for packet in xml.fromstring(subprocess.run(command, capture_output=True, check=True).stdout):
        number = int(packet.find(".//field[@name='frame.number']").get("show"))
        found[number] += filter(None, messages_in_tree(packet))
    return found


def type_in_line(line):
    if line.get("ciphered"):
        return CIPHERED
    octets = bytes.fromhex(line["plain"])
    protocol = octets[0] & 15
    if octets[0] == 0xc7:
        return SERVICE_REQUEST
    if line["name"] == "UNKNOWN MESSAGE":
        return "unknown", line["plain"]
    if protocol == 6:
        return None
    has_long_header = protocol == 2 or protocol in (3, 9, 10, 11) and octets[0] >> 4 & 7 == 7
    return protocol, octets[1 + has_long_header] & (0x3f if protocol in (3, 5, 11) else 0xff)


def by_sscon(sscon, capture):
    found = collections.defaultdict(list)
    lines = subprocess.run([sscon, "inspect", "--json", capture], capture_output=True).stdout.splitlines()
    for line in map(json.loads, lines):
        if line["kind"] in ("message", "copy") and type_in_line(line):
            found[line["packet"]].append(type_in_line(line))
    return found


ours, theirs = by_sscon(*sys.argv[1:]), by_tshark(sys.argv[2])
print(*(sum(map(len, found.values())) for found in (ours, theirs)))
differing = [packet for packet in sorted({*ours, *theirs}) if ours[packet] != theirs[packet]]
for packet in differing:
    print(f"packet {packet}: sscon {ours[packet]}, tshark {theirs[packet]}")
sys.exit(bool(differing))
