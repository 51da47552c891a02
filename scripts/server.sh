# shellcheck shell=bash
# Builds nift in a new folder, goes there, and starts a private sound server. Source it after lib.sh; do not run it.
# Each process that is listed in "started" is ended on exit.
[ "$(uname -s)" = Linux ] || die "the private sound server needs Linux"
need_build_tools
need_sound_server
have script || die "the views need a terminal from script(1): install util-linux"

work=$(mktemp -d) started=()
finish() {
	[ ${#started[@]} -eq 0 ] || kill "${started[@]}" 2>/dev/null || true
	wait
	rm -rf "$work"
}
trap finish EXIT
go build -o "$work/nift" .
cd "$work" || exit

# No other sound device can be reached from here on.
echo 'pcm.default { type pulse }' >alsa.conf
echo 'autospawn = no' >client.conf
export HOME=$work XDG_CONFIG_HOME=$work/settings XDG_RUNTIME_DIR=$work ALSA_CONFIG_PATH=$work/alsa.conf \
	PULSE_SERVER=unix:$work/pulse.sock PULSE_CLIENTCONFIG=$work/client.conf PULSE_SINK=loop PULSE_SOURCE=loop.monitor \
	JACK_DEFAULT_SERVER=nift$$ JACK_NO_START_SERVER=1 PIPEWIRE_REMOTE=$work/none DBUS_SESSION_BUS_ADDRESS=unix:path=$work/none
pulseaudio -n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm=yes --realtime=no --high-priority=no \
	-L "module-null-sink sink_name=loop rate=48000 channels=2 format=float32le norewinds=1" \
	-L "module-native-protocol-unix socket=$work/pulse.sock auth-anonymous=1" 2>server.log &
started+=($!)
until pactl info >/dev/null 2>&1; do
	kill -0 "${started[0]}" 2>/dev/null || die "pulseaudio did not start: $(cat server.log)"
	sleep 0.1
done

# lend_terminal NAME makes a terminal of 80x24, and writes its path in NAME.tty.
# A view that script(1) started itself would be in a scheduling group of its own.
lend_terminal() {
	SHELL=/bin/sh script -qec "stty cols 80 rows 24; tty >$1.tty; exec sleep infinity" /dev/null >/dev/null 2>&1 </dev/null &
	started+=($!)
	until [ -s "$1.tty" ]; do sleep 0.1; done
}
export TERM=xterm-256color LC_ALL=C.UTF-8
