# For the tests of `sscon inspect`.

make_capture() { python3 "$ROOT/tests/support/captures.py" "$@"; }
make_s1ap() { python3 "$ROOT/tests/support/s1ap_capture.py" "$@"; }
agrees_with_tshark() { python3 "$ROOT/tests/support/nas_census.py" "$SSCON" "$1" >census || fail "$1: $(cat census)"; }
# json CAPTURE FILTER [OPTION...]
json() { "$SSCON" inspect --json "$1" "${@:3}" | jq -rc "$2"; }
