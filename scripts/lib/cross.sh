# Cross builds for ARM, run under qemu-user. Needs common.sh.
# shellcheck shell=bash disable=SC2154

# The libraries that the build and the C tests link. The C library comes with the cross compiler, and
# Avahi, which is optional, would bring much of D-Bus and systemd.
list_cross_packages() {
    awk '$1 == "build" && $2 ~ /-dev$/ && $2 !~ /^lib(c6|avahi-client)-dev$/ { print $2 }' "$root/scripts/lib/packages.txt"
    echo libcmocka-dev
}

# download_packages ARCHITECTURE RELEASE DIRECTORY PACKAGE...: leaves them, with all that they depend on, in
# DIRECTORY/archives. They come from that release of Debian, or from this system's sources if it is empty. Apt works
# on a state of its own, so this needs no root. Installing them instead would remove native packages.
download_packages() {
    local release=$2 state=$3
    local apt=(apt-get -qq -c "$state/config" -o "APT::Architecture=$1" -o "APT::Architectures=$1"
        -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
        -o "APT::Sandbox::User=$(id -un)")
    mkdir -p "$state"/{lists/partial,archives/partial,empty} && touch "$state/status" &&
        printf '#clear APT::Update::%s;\n' Pre-Invoke Post-Invoke Post-Invoke-Success >"$state/config" || return 1
    if [[ -n $release ]]; then
        echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian $release main" \
            >"$state/sources.list"
        apt+=(-o "Dir::Etc::SourceList=$state/sources.list" -o "Dir::Etc::SourceParts=$state/empty")
    fi
    "${apt[@]}" update >&2 && "${apt[@]}" install --yes --download-only --no-install-recommends "${@:4}" >&2
}

# unpack_sysroot ARCHITECTURE DIRECTORY
unpack_sysroot() {
    local sysroot=$2 state=$2/apt packages package
    mapfile -t packages < <(list_cross_packages)
    [[ -f $sysroot/packages && $(<"$sysroot/packages") == "${packages[*]}" ]] && return 0
    say "Unpacking ${packages[*]} for $1"
    download_packages "$1" "" "$state" "${packages[@]}" || return 1
    for package in "$state"/archives/*.deb; do
        [[ ${package##*/} == libc6[-_]* ]] || dpkg-deb --extract "$package" "$sysroot" || return 1
    done
    rm -r "$state"
    echo "${packages[*]}" >"$sysroot/packages"
}

# configure_cross arm64|armhf DIRECTORY
configure_cross() {
    local directory=$2 sysroot=$2/sysroot triplet family flags=
    case $1 in
    arm64) triplet=aarch64-linux-gnu family=aarch64 ;;
    # The baseline of 32-bit Raspberry Pi OS, which is lower than Debian's.
    armhf) triplet=arm-linux-gnueabihf family=arm flags=", '-marm', '-march=armv6+fp'" ;;
    esac
    require_packages "$1" && unpack_sysroot "$1" "$sysroot" || return 1
    [[ -f $directory/build.ninja ]] && return 0
    cat >"$directory/cross.ini" <<EOF
[constants]
sysroot = '$sysroot'
libraries = sysroot / 'usr/lib/$triplet'
search_path = libraries + ':' + sysroot / 'lib/$triplet'

[binaries]
c = [$(! has_command ccache || echo "'ccache', ")'$triplet-gcc'$flags]
ar = '$triplet-ar'
strip = '$triplet-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-$family', '-L', '/usr/$triplet', '-E', 'LD_LIBRARY_PATH=/usr/$triplet/lib:' + search_path]

[properties]
sys_root = sysroot
pkg_config_libdir = [libraries / 'pkgconfig', sysroot / 'usr/share/pkgconfig']

[built-in options]
c_args = ['-isystem', sysroot / 'usr/include', '-DPADLOOM_EMULATED']
c_link_args = ['-L' + libraries, '-Wl,-rpath-link,' + search_path]

[host_machine]
system = 'linux'
cpu_family = '$family'
cpu = '$family'
endian = 'little'
EOF
    configure_for_tests "$directory" --cross-file "$directory/cross.ini"
}
