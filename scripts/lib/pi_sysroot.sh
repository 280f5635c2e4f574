# The arm64 libraries of one release of Debian, C library included, to build a Pi's packages against.
# Needs common.sh and cross.sh.
# shellcheck shell=bash

# unpack_package FILE SYSROOT: notes what dpkg would know of it, for the dependencies and Built-Using.
unpack_package() {
    dpkg-deb --fsys-tarfile "$1" | tar -C "$2" -x --keep-directory-symlink --exclude=./usr/share/{doc,icons,locale}
    dpkg-deb --ctrl-tarfile "$1" | { tar -xO ./shlibs 2>/dev/null || true; } >>"$2/shlibs"
    # shellcheck disable=SC2016
    dpkg-deb --show --showformat '${Package} ${source:Package} (= ${source:Version})\n' "$1" >>"$2/sources"
}

# unpack_pi_sysroot RELEASE SYSROOT PACKAGE...: does nothing if they are all there.
unpack_pi_sysroot() {
    local release=$1 sysroot=$2 package link
    shift 2
    [[ -f $sysroot/packages ]] && ! printf '%s\n' "$@" | grep -qvxFf "$sysroot/packages" && return 0
    say "Unpacking the arm64 libraries of Debian $release into $sysroot"
    mkdir -p "$sysroot" # An interrupted download carries on.
    find "$sysroot" -mindepth 1 -maxdepth 1 ! -name apt -exec rm -r {} +
    if ! download_packages arm64 "$release" "$sysroot/apt" "$@"; then
        say "They could not be downloaded from deb.debian.org."
        return 1
    fi
    mkdir -p "$sysroot/usr/lib"
    ln -s usr/lib "$sysroot/lib"
    for package in "$sysroot"/apt/archives/*.deb; do
        unpack_package "$package" "$sysroot"
    done
    # An absolute link would lead out to this machine's own files.
    find "$sysroot/usr/lib" -lname '/*' | while read -r link; do
        ln -sfn "$sysroot$(readlink "$link")" "$link"
    done
    rm -r "$sysroot/apt"
    printf '%s\n' "$@" >"$sysroot/packages"
}

# print_pi_cross_file SYSROOT: the compiler would prefer its own C library to the sysroot's. The flags are part of
# its command, since c_args here would displace Debian's hardening flags.
print_pi_cross_file() {
    cat <<EOF
[constants]
sysroot = '$1'
libraries = sysroot / 'usr/lib/aarch64-linux-gnu'
headers = ['-isystem', sysroot / 'usr/include/aarch64-linux-gnu', '-isystem', sysroot / 'usr/include']
linking = ['-B' + libraries, '-L' + libraries, '-Wl,-rpath-link,' + libraries]

[binaries]
c = [$(! has_command ccache || echo "'ccache', ")'aarch64-linux-gnu-gcc', '--sysroot=' + sysroot] + headers + linking
ar = 'aarch64-linux-gnu-ar'
strip = 'aarch64-linux-gnu-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-aarch64', '-L', sysroot]

[properties]
sys_root = sysroot
pkg_config_libdir = [libraries / 'pkgconfig', sysroot / 'usr/lib/pkgconfig', sysroot / 'usr/share/pkgconfig']

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
EOF
}
