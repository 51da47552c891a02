# shellcheck shell=bash
# Fetches Debian's packages for another processor, and its source packages. Source it after lib.sh; do not run it.
# apt keeps this work in a folder of its own, so it needs no root and changes nothing on the machine.

# debian_begin FOLDER ARCHITECTURE prepares debian_apt, with the mirror and the release that this machine uses.
debian_begin() {
	local release keys=/usr/share/keyrings/debian-archive-keyring.gpg
	# shellcheck source=/dev/null
	release=$(. /etc/os-release 2>/dev/null && [ "$ID" = debian ] && echo "$VERSION_CODENAME") ||
		die "building for another system needs Debian's packages: run this on Debian, or in a container of it"
	debian_folder=$1
	mkdir -p "$1"/{lists,archives}/partial "$1/none"
	: >"$1/status"
	# shellcheck disable=SC2016 # apt fills in the field
	apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $release" 'Component: main' |
		sort -u | while read -r mirror; do
		echo "deb [signed-by=$keys] $mirror $release main"
		echo "deb-src [signed-by=$keys] $mirror $release main"
	done >"$1/sources.list"
	[ -s "$1/sources.list" ] || die "apt has no source for Debian $release: add one, and run this again"
	cat >"$1/apt.conf" <<-END
		#clear APT::Update;
		#clear APT::Architectures;
		APT { Architecture "$2"; Architectures { "$2"; }; Install-Recommends "0"; Sandbox::User "$(id -un)"; };
		Acquire { Retries "3"; Languages "none"; };
		Dir { State "$1"; State::status "$1/status"; Cache "$1"; };
		Dir::Etc { SourceList "$1/sources.list"; SourceParts "$1/none"; };
	END
	debian_apt update || say "apt-get update failed; trying the download anyway"
}

# debian_apt ARGUMENTS... is apt-get on a machine that has no package installed. It downloads into FOLDER/archives.
debian_apt() (
	cd "$debian_folder/archives" && announce apt-get -qq -c "$debian_folder/apt.conf" "$@"
)
