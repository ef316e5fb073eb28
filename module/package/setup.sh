# shellcheck shell=bash
# The set-up that examples/run.sh, tests/run.sh and .ci/run share. Sourcing it moves to the top of
# the checkout. PARTICLIZE_CMAKE_ARGS adds arguments for CMake, such as the path of a framework.
cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit

jobs=$(nproc)
venv=$PWD/build/venv
build_packages=(build-essential cmake pkg-config libgsl-dev libxml2-dev zlib1g-dev librandom123-dev)
# shellcheck disable=SC2034 # for the scripts that source this one
test_packages=("${build_packages[@]}" libcmocka-dev libhdf5-dev libopenmpi-dev python3-venv
    file groff-base jq libxml2-utils zsh)

has_command() { command -v "$1" >/dev/null; }
has_header() { echo "#include <$1>" | "${2:-${CC:-cc}}" -fopenmp -E -x c - >/dev/null 2>&1; }
has_module() { pkg-config --exists "$1" 2>/dev/null; }

# Whether what a Debian package provides is here, from whatever source.
is_present() {
    case $1 in
    build-essential) has_header stdio.h && has_command make ;;
    groff-base) has_command groff ;;
    libcmocka-dev) has_module cmocka ;;
    libgsl-dev) has_header gsl/gsl_version.h ;;
    libhdf5-dev) has_module hdf5-serial || has_header hdf5.h ;;
    libomp-dev) has_header omp.h clang ;;
    libopenmpi-dev) has_command mpicc ;;
    librandom123-dev) has_header Random123/philox.h ;;
    libxml2-dev) has_module libxml-2.0 ;;
    libxml2-utils) has_command xmllint ;;
    python3-venv) python3 -c 'import ensurepip' 2>/dev/null ;;
    zlib1g-dev) has_header zlib.h ;;
    *) has_command "$1" ;;
    esac
}

apt_install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    has_command apt-get || return
    if ((EUID != 0)); then
        sudo -n true 2>/dev/null || return
        apt=(sudo -n "${apt[@]}")
    fi
    echo "Installing $*" >&2
    "${apt[@]}" update >&2 || true # one stale source need not stop the rest
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# Installs what is missing, or else names it and goes on: CMake may yet find a library elsewhere.
install_packages() {
    local package missing=()
    for package; do
        is_present "$package" || missing+=("$package")
    done
    if ((${#missing[@]} > 0)) && ! apt_install "${missing[@]}"; then
        echo "These packages seem to be missing, and could not be installed. On Debian or Ubuntu:" >&2
        echo "    sudo apt-get install ${missing[*]}" >&2
    fi
}

# The tests' and linters' Python packages, installed again when their list changes.
install_python_packages() {
    local lists=(tests/requirements.txt module/hadrons/generator/requirements.txt)
    cat "${lists[@]}" | cmp -s - "$venv/requirements.txt" && return
    echo "Installing the tests' Python packages in build/venv" >&2
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile \
        "${lists[@]/#/--requirement=}"
    cat "${lists[@]}" >"$venv/requirements.txt"
}

# configure FOLDER [CMAKE ARGUMENT...]
configure() {
    local extra
    read -ra extra <<<"${PARTICLIZE_CMAKE_ARGS:-}"
    if has_command ninja; then
        export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} # heeded only in a new folder
    fi
    cmake -S . -B "$@" "${extra[@]}" --log-level=WARNING >/dev/null
}

# build FOLDER [TARGET...] shows the compiler's output only if it fails.
build() {
    local folder=$1
    shift
    echo "Building in $folder/" >&2
    if ! cmake --build "$folder" --parallel "$jobs" --target "${@:-all}" >"$folder/build.log" 2>&1; then
        cat "$folder/build.log" >&2
        return 1
    fi
}
