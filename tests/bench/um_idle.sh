#!/bin/bash
# CPU time of both sides of Um on the loop radio, when nothing happens.
set -eu
cd "$(dirname "$0")/../.."
seconds=$("${BUILD:-build}/tests/tools/um_idle")
echo "20 minutes of an idle cell and a camped mobile: $seconds s of CPU (limit 0.25)"
awk -v s="$seconds" 'BEGIN { exit !(s < 0.25) }'
