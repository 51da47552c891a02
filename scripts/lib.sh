# shellcheck shell=bash
# Installs system packages for the scripts beside it. Source it; do not run it.

say() { printf 'nift: %s\n' "$*" >&2; }
have() { command -v "$1" >/dev/null 2>&1; }

die() {
	say "$@"
	exit 1
}

# Runs a command, saying so. Standard input and output stay free for nift.
announce() {
	say "running: $*"
	"$@" >&2 </dev/null
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then
		announce "$@"
	elif have sudo; then
		announce sudo "$@"
	else
		die "there is no sudo here; as root, run: $*"
	fi
}

# install_packages WHAT APT DNF PACMAN BREW installs WHAT. The other arguments
# list its packages for each package manager.
# shellcheck disable=SC2086 # the lists are split into words on purpose
install_packages() {
	say "installing $1"
	if have apt-get; then
		# One broken source fails the update, but seldom the install.
		as_root apt-get update -qq || say "apt-get update failed; trying the install anyway"
		as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $2
	elif have dnf; then
		as_root dnf install -y $3
	elif have pacman; then
		as_root pacman -S --needed --noconfirm $4
	elif have brew; then
		announce brew install $5
	else
		die "found none of apt-get, dnf, pacman and brew: install $1, then run this again"
	fi
}

need_build_tools() {
	have go || die "Go is not on the PATH: get it from https://go.dev/dl/"
	export CGO_ENABLED=1
	if ! have cc && ! have gcc && ! have clang; then
		install_packages "a C compiler" "gcc libc6-dev" gcc gcc gcc
	fi
	if ! pkg-config --exists portaudio-2.0 2>/dev/null; then
		install_packages "PortAudio and pkg-config" "portaudio19-dev pkg-config" \
			"portaudio-devel pkgconf-pkg-config" "portaudio pkgconf" "portaudio pkgconf"
	fi
}

# The file tests compare our decoders with ffmpeg's.
need_ffmpeg() {
	have ffmpeg || install_packages "ffmpeg, for the file tests" ffmpeg ffmpeg-free ffmpeg ffmpeg
}

# Other programs read the MIDI files and the OSC that the tests make.
need_music_tools() {
	{ have midicsv && have oscdump; } ||
		install_packages "midicsv and oscdump, for the MIDI and OSC tests" "midicsv liblo-tools" "midicsv liblo" "midicsv liblo" "midicsv liblo"
}

# The loopback and live MIDI tests run JACK's own clients on a dummy server.
need_jack() {
	[ "$(uname -s)" != Linux ] || { have jackd && have jack_iodelay; } ||
		install_packages "JACK, for the loopback and MIDI tests" jackd2 \
			"jack-audio-connection-kit jack-audio-connection-kit-example-clients" "jack2 jack-example-tools" jack
}

# The device tests reach a private PulseAudio server through ALSA's plugin,
# which only Linux has.
need_sound_server() {
	[ "$(uname -s)" = Linux ] || return 0
	pkg-config --exists alsa || install_packages "ALSA's headers, for the pretend sound card" libasound2-dev alsa-lib-devel alsa-lib alsa-lib
	local plugin=alsa-lib/libasound_module_pcm_pulse.so
	if have pulseaudio && have pactl && { compgen -G "/usr/lib*/$plugin" || compgen -G "/usr/lib/*/$plugin"; } >/dev/null; then
		return 0
	fi
	install_packages "PulseAudio and its ALSA plugin, for the device tests" \
		"pulseaudio pulseaudio-utils libasound2-plugins" "pulseaudio pulseaudio-utils alsa-plugins-pulseaudio" \
		"pulseaudio pulseaudio-alsa" pulseaudio
}
