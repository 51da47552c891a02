# shellcheck shell=bash
# Sets Go up to build for another system, with PortAudio. Source it after lib.sh; do not run it.

# shellcheck source=scripts/debian.sh
. scripts/debian.sh

cache=${XDG_CACHE_HOME:-$HOME/.cache}/nift
# The number in each name must rise when its recipe changes, so that no machine keeps the old result.
arm64_root=$cache/arm64-root-1
windows_portaudio=$cache/windows-portaudio-1
mingw=x86_64-w64-mingw32

# cached FOLDER RECIPE runs "RECIPE RESULT SCRATCH" unless FOLDER exists. RESULT becomes FOLDER only if it succeeds.
cached() (
	[ ! -d "$1" ] || exit 0
	mkdir -p "$cache"
	scratch=$(mktemp -d "$cache/making.XXXXXX")
	trap 'rm -rf "$scratch"' EXIT
	mkdir "$scratch/result"
	"$2" "$scratch/result" "$scratch"
	mv -T "$scratch/result" "$1" || [ -d "$1" ] # another run may have finished first
)

# need_debian_tools WHAT PROGRAM PACKAGES installs PACKAGES unless PROGRAM is there.
need_debian_tools() {
	have "$2" && return
	have apt-get || die "$1 comes from Debian's packages: run this on Debian, or in a container of it"
	install_packages "$1" "$3" '' '' ''
}

# make_arm64_root unpacks the libraries to link with, and those by which a program under qemu reaches PulseAudio.
make_arm64_root() {
	local package link
	debian_begin "$2/apt" arm64
	debian_apt install -y --download-only libc6-dev portaudio19-dev libpulse0
	debian_apt download libasound2-plugins # without its dependencies, which include all of FFmpeg
	for package in "$2"/apt/archives/*.deb; do
		dpkg-deb -x "$package" "$1"
	done
	# An absolute link would lead to this machine's own files.
	find "$1" -type l -lname '/*' | while read -r link; do
		ln -sfnr "$1$(readlink "$link")" "$link"
	done
}

# make_windows_portaudio builds a static library with WASAPI and MME from Debian's source package.
make_windows_portaudio() {
	debian_begin "$2/apt" "$(dpkg --print-architecture)"
	debian_apt source --download-only portaudio19
	mkdir -p "$2/source" "$1/lib/pkgconfig" "$1/include"
	tar -xf "$2"/apt/archives/portaudio19_*.orig.tar.* -C "$2/source" --strip-components 1
	cd "$2/source" || exit
	# PortAudio 19.6 brings its own copies of the WASAPI headers, which clash with those of today's MinGW.
	sed -i -e 's/^#if defined(_MSC_VER) && (_MSC_VER >= 1400)/#if 1/' \
		-e 's/<Avrt\.h>/<avrt.h>/; s/<Audioclient\.h>/<audioclient.h>/' \
		-e 's/<functiondiscoverykeys\.h>/<functiondiscoverykeys_devpkey.h>/' src/hostapi/wasapi/pa_win_wasapi.c
	announce "$mingw-gcc" -c -O2 -w -DNDEBUG -DPA_USE_WASAPI=1 -DPA_USE_WMME=1 -Iinclude -Isrc/common -Isrc/os/win \
		src/common/pa_{allocation,converters,cpuload,debugprint,dither,front,process,ringbuffer,stream,trace}.c \
		src/os/win/pa_win_{coinitialize,hostapis,util,waveformat}.c src/hostapi/{wasapi/pa_win_wasapi,wmme/pa_win_wmme}.c
	"$mingw-ar" rcs "$1/lib/libportaudio.a" ./*.o
	cp include/portaudio.h "$1/include"
	cp LICENSE.txt "$1"
	cat >"$1/lib/pkgconfig/portaudio-2.0.pc" <<-END
		Name: PortAudio
		Description: PortAudio for Windows, with WASAPI and MME
		Version: 19
		Cflags: -I$windows_portaudio/include
		Libs: -L$windows_portaudio/lib -lportaudio -lwinmm -lole32 -luuid
	END
}

# use_target SYSTEM/PROCESSOR installs what a build for it needs, and exports the settings for the go command.
use_target() {
	have go || die "Go is not on the PATH: get it from https://go.dev/dl/"
	export GOOS=${1%/*} GOARCH=${1#*/} CGO_ENABLED=1
	case $1 in
	"$(go env GOHOSTOS)/$(go env GOHOSTARCH)")
		need_build_tools
		;;
	linux/arm64)
		need_debian_tools pkg-config pkg-config pkg-config
		need_debian_tools "the compiler for arm64" aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu
		cached "$arm64_root" make_arm64_root
		export CC="aarch64-linux-gnu-gcc --sysroot=$arm64_root" PKG_CONFIG_SYSROOT_DIR=$arm64_root
		export PKG_CONFIG_LIBDIR=$arm64_root/usr/lib/aarch64-linux-gnu/pkgconfig PKG_CONFIG_PATH=
		;;
	windows/amd64)
		need_debian_tools pkg-config pkg-config pkg-config
		need_debian_tools "the compiler for Windows" "$mingw-gcc" gcc-mingw-w64-x86-64-win32
		cached "$windows_portaudio" make_windows_portaudio
		export CC=$mingw-gcc PKG_CONFIG_LIBDIR=$windows_portaudio/lib/pkgconfig PKG_CONFIG_PATH=
		;;
	*)
		die "cannot build for $1 with sound devices here: choose linux/arm64 or windows/amd64, or run this on that system"
		;;
	esac
}
