# What the scripts share: finding the source, installing packages and configuring builds.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

say() {
    printf '%s\n' "$*" >&2
}

has_command() {
    command -v "$1" >/dev/null
}

# is_present PROBE WHAT, as in packages.txt.
is_present() {
    local patterns pattern
    case $1 in
    command) has_command "$2" ;;
    module) pkg-config --exists "$2" ;;
    header) echo "#include <$2>" | cc -E - ;;
    python) /usr/bin/python3 -c "import $2" || python3 -c "import $2" ;;
    files)
        read -ra patterns <<<"$2"
        for pattern in "${patterns[@]}"; do
            compgen -G "$pattern" && return 0
        done
        return 1
        ;;
    *) return 1 ;;
    esac
} >/dev/null 2>&1

# Prints "PACKAGE WHAT" for each thing that the named groups need and the system lacks.
list_missing() {
    local group package probe what
    while read -r group package probe what; do
        if [[ -n $group && " $* " == *" $group "* ]] && ! is_present "$probe" "$what" </dev/null; then
            echo "$package $what"
        fi
    done <"$root/scripts/lib/packages.txt"
}

apt_get() {
    local sudo=()
    ((EUID == 0)) || sudo=(sudo)
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@" </dev/null >&2
}

# Never removes a package: that could take a player's own JACK server away.
apt_install() {
    local install=(install --yes --no-install-recommends --no-remove "$@")
    if apt-get --simulate "${install[@]}" >/dev/null 2>&1 && apt_get "${install[@]}"; then
        return 0
    fi
    # The package lists are absent or stale. One unreachable source need not stop the install.
    apt_get update || true
    apt_get "${install[@]}"
}

can_install() {
    has_command apt-get && [[ -e /etc/debian_version ]] && { ((EUID == 0)) || has_command sudo; }
}

# require_packages GROUP...: installs what is missing, or else names it and fails.
require_packages() {
    local missing packages package what
    missing=$(list_missing "$@")
    if [[ -n $missing ]] && can_install; then
        mapfile -t packages < <(cut -d ' ' -f 1 <<<"$missing")
        say "Installing ${packages[*]}"
        apt_install "${packages[@]}" || true
        missing=$(list_missing "$@")
    fi
    [[ -z $missing ]] && return 0
    say "Please install these, with their development files, and try again:"
    while read -r package what; do
        say "  $what (Debian calls it $package)"
    done <<<"$missing"
    return 1
}

# configure DIRECTORY [MESON OPTION]...: does nothing the second time, and is silent unless it fails.
configure() {
    local directory=$1 log
    shift
    [[ -f $directory/build.ninja ]] && return 0
    if ! log=$(meson setup "$@" "$directory" "$root" 2>&1); then
        say "$log"
        return 1
    fi
}

# configure_for_tests DIRECTORY [MESON OPTION]...: with debug information for backtraces only, which is quicker.
configure_for_tests() {
    CFLAGS="-g1 ${CFLAGS-}" configure "$@" --werror -Dtests=enabled -Ddebug=false
}

# configure_with_asan DIRECTORY
configure_with_asan() {
    configure_for_tests "$1" -Db_sanitize=address,undefined -Db_lundef=false -Doptimization=1 \
        -Dc_args='-g1 -fsanitize=float-cast-overflow -fno-sanitize-recover=all'
}

# compile DIRECTORY [TARGET]...: shows progress only to a terminal.
compile() {
    local directory=$1 log
    shift
    if [[ -t 2 ]]; then
        ninja -C "$directory" "$@" >&2
    elif ! log=$(ninja -C "$directory" "$@" 2>&1); then
        say "$(grep -v '^\[[0-9]*/[0-9]*\] ' <<<"$log")"
        return 1
    fi
}

# compile_with_editor DIRECTORY: a build that was configured before the desktop packages came must look again.
compile_with_editor() {
    compile "$1" || return 1
    [[ -e $1/src/plugin/window/padloom-window && -e $1/src/plugin/lv2/padloom_ui.so ]] && return 0
    meson setup --reconfigure "$1" "$root" >/dev/null && compile "$1"
}

# Newer kernels randomise addresses more widely than GCC 12's sanitizers can map. Some containers
# forbid turning that off.
without_aslr() {
    if setarch "$(uname -m)" --addr-no-randomize true 2>/dev/null; then
        setarch "$(uname -m)" --addr-no-randomize "$@"
    else
        "$@"
    fi
}
