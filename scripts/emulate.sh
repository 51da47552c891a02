# shellcheck shell=bash
# Runs programs for Windows under Wine, and for arm64 under qemu. Source it after cross.sh; do not run it.
# shellcheck disable=SC2154 # cross.sh sets the names of its folders

# start_wine FOLDER makes a fresh Windows there, and exports the settings that lead Wine to it.
# It has no screen, and reaches sound only through PulseAudio, which a test points at its private server.
start_wine() {
	need_debian_tools Wine wine "wine wine64 libpulse0"
	need_debian_tools "the compiler for Windows" "$mingw-gcc" gcc-mingw-w64-x86-64-win32
	export WINEPREFIX=$1 WINEDEBUG=-all PULSE_SERVER=unix:$1/none
	export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winealsa.drv,wineoss.drv,winex11.drv='
	mkdir "$1"
	wineserver -p </dev/null >/dev/null 2>&1 # It stays until stop_wine, which saves seconds for each program.
	wine wineboot --init </dev/null >"$1.log" 2>&1 || die "Wine did not start: $(cat "$1.log")"
	# Go's runtime takes its random numbers from ProcessPrng, which Wine 8 lacks.
	local library=$1/drive_c/windows/system32/bcryptprimitives.dll
	[ -e "$library" ] || "$mingw-gcc" -shared -o "$library" -x c - -ladvapi32 <<-END
		#include <windows.h>
		#include <ntsecapi.h>
		__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return RtlGenRandom(data, size); }
	END
}

# stop_wine FOLDER ends the programs of that Windows, and no others.
stop_wine() {
	[ -d "$1" ] || return 0
	WINEPREFIX=$1 wineserver -k || true # fails if they have all ended
	WINEPREFIX=$1 wineserver -w
}

# wine_overlay FOLDER writes there, and names, an -overlay for "go test". Wine 8 refuses the newer call by which
# os.RemoveAll deletes a file, so every t.TempDir would fail. The overlay has Go use its older call instead.
wine_overlay() {
	printf 'package windows\n\nfunc init() { TestDeleteatFallback = true }\n' >"$1/wine.go"
	printf '{"Replace": {"%s": "%s"}}\n' "$(go env GOROOT)/src/internal/syscall/windows/wine.go" "$1/wine.go" >"$1/wine.json"
	echo "$1/wine.json"
}

# use_qemu has qemu-aarch64 find a program's libraries.
use_qemu() {
	need_debian_tools qemu qemu-aarch64 qemu-user
	cached "$arm64_root" make_arm64_root
	export QEMU_LD_PREFIX=$arm64_root
}
