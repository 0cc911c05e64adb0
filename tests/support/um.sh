# A GSM bench of separate processes, in the current folder and on a loopback address of its own. Needs tests/lib.sh.

# Writes ue.ini for the device; and for the SS virtual-um.ini, and trx.ini for reaching it through the double.
write_um_devices() {
	UM_ADDRESS=127.$((1 + (BASHPID >> 16))).$((BASHPID >> 8 & 255)).$((BASHPID & 255))
	um_device virtual-um 25711 25710 >virtual-um.ini
	um_device trx 25800 25700 25706 >trx.ini
	cp virtual-um.ini ue.ini
}

# um_device TYPE PORT REMOTE-PORT [CTRL-PORT]
um_device() {
	cat <<-END
		[link]
		type = $1
		address = $UM_ADDRESS
		port = $2
		remote_address = $UM_ADDRESS
		remote_port = $3
		ctrl_port = ${4:-none}
		arfcn = 871
		[mmi]
		driver = at
		port = $PWD/at-port
	END
}

# start_ue OPTION...
start_ue() {
	"$SSCON" ue --device ue.ini "$@" >ue.log 2>&1 &
	eventually grep -qs '^AT port' ue.log
}

# start_trx_double OPTION=N...: its process is $TRX_DOUBLE.
start_trx_double() {
	rm -f trx.log
	"$TOOLS/trx_double" "$UM_ADDRESS" 25700 "$@" >trx.log &
	TRX_DOUBLE=$!
	eventually grep -qs '^ready' trx.log
}
