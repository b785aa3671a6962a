# shellcheck shell=bash disable=SC2034
# Sourced by scripts/debug, scripts/test, scripts/fuzz and .ci/run: the one list of packages, and
# how to install them and build.

root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")

# Debian's and Ubuntu's names. Of a|b, b is for releases that do not offer a.
build_packages=(gcc libc6-dev cmake ninja-build pkg-config libuv1-dev libelf-dev libdw-dev
    libjansson-dev)
debug_packages=(gdb-multiarch)
cross_packages=(gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf)
clang_packages=(clang 'libclang-rt-dev|clang')
qemu_packages=(qemu-user 'qemu-system-riscv|qemu-system-misc')
unit_packages=(libcmocka-dev libmpfr-dev libzydis-dev python3)
test_packages=("${build_packages[@]}" "${debug_packages[@]}" "${cross_packages[@]}"
    "${clang_packages[@]}" "${unit_packages[@]}" python3-pytest python3-z3
    "${qemu_packages[@]}" 'lldb-19|lldb'
    dpkg-dev file groff-base)
lint_packages=(clang-format clang-tidy shellcheck python3-flake8 python3-mypy)

is_installed() {
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

is_offered() {
    [[ $(LC_ALL=C apt-cache policy "$1") =~ Candidate:\ [0-9] ]]
}

# Prints the name to install for each package that is missing.
list_missing() {
    local package name
    for package in "$@"; do
        for name in ${package//|/ }; do
            is_installed "$name" && continue 2
            [[ $package == *'|'* ]] && is_offered "$name" && break
        done
        echo "$name"
    done
}

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu, so nothing is installed for you. If a step fails," \
            "install your system's equivalents of: ${*%%|*}" >&2
        return
    fi
    local missing as_root=()
    mapfile -t missing < <(list_missing "$@")
    [ ${#missing[@]} -gt 0 ] || return 0

    if [ "$(id -u)" -ne 0 ]; then
        as_root=(sudo)
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing and there is no sudo. As root, run:" \
                "apt-get install ${missing[*]}" >&2
            return 1
        fi
    fi
    echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2 || echo "Going on with the package lists at hand." >&2
    mapfile -t missing < <(list_missing "$@") # fresh lists may offer better names
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y \
        --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >&2 </dev/null
}

# configure NAME [CMAKE-OPTION...] sets up build/NAME.
configure() {
    local folder=$root/build/$1 generator=()
    if [ ! -e "$folder/CMakeCache.txt" ] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "${@:2}" >/dev/null
}

# build NAME [TARGET...] builds in build/NAME.
build() {
    cmake --build "$root/build/$1" --parallel "$(nproc)" ${2:+--target} "${@:2}" >&2
}

# run_tests NAME [CTEST-OPTION...] tests build/NAME.
run_tests() {
    (cd "$root/build/$1" && ctest --output-on-failure --no-tests=error -j "$(nproc)" "${@:2}")
}

# The sanitizers then name functions and lines without the large llvm package.
command -v llvm-symbolizer >/dev/null ||
    export ASAN_SYMBOLIZER_PATH=${ASAN_SYMBOLIZER_PATH:-/usr/bin/addr2line}

# One clang build serves both the tests under the sanitizers and the fuzzers.
configure_sanitized() {
    configure sanitize -DCMAKE_C_COMPILER=clang -DRV32DBG_SANITIZE=ON -DRV32DBG_FUZZ=ON "$@"
}
