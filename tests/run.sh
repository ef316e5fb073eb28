#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests.
set -euo pipefail
# shellcheck source=module/package/setup.sh
source "$(dirname "$0")/../module/package/setup.sh"

usage() {
    cat <<'END'
usage: tests/run.sh [--long] [--sanitize]
  --long      statistical tests draw many more hadrons, and pip installs by every route
  --sanitize  build with ASan and UBSan, in build-sanitize/
END
}

folder=build
options=(-DPARTICLIZE_TESTS=ON)
suites=(tests/e2e tests/install tests/python)
for argument; do
    case $argument in
    --long) export PARTICLIZE_LONG_TESTS=1 ;;
    --sanitize)
        folder=build-sanitize
        options+=(-DPARTICLIZE_SANITIZE=ON -DCMAKE_C_FLAGS_RELEASE=-O2)
        suites=(tests/e2e)
        # A finding must not pass for the status 1 of bad input.
        export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
        export PARTICLIZE_SANITIZED=1
        ;;
    -h | --help) usage && exit ;;
    *) usage >&2 && exit 2 ;;
    esac
done

install_packages "${test_packages[@]}"
install_python_packages & # pip mostly waits, so the build goes on beside it
pip=$!
configure "$folder" "${options[@]}"
build "$folder"
wait "$pip"

unset PYTHONDONTWRITEBYTECODE # or every run compiles SciPy and Matplotlib anew
status=0
rm -f "$folder/pytest.xml" "$folder/Testing/Temporary/LastTest.log"
(cd "$folder" && ctest --parallel "$jobs" --output-on-failure --no-tests=error) || status=1
PARTICLIZE=$PWD/$folder/particlize "$venv/bin/pytest" --numprocesses "$((jobs < 8 ? jobs : 8))" \
    --dist loadfile --junit-xml "$folder/pytest.xml" "${suites[@]}" || status=1
"$venv/bin/python" tests/support/tally.py "$folder"
exit "$status"
