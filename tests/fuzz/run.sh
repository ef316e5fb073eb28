#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer, under ASan and UBSan.
set -euo pipefail
# shellcheck source=module/package/setup.sh
source "$(dirname "$0")/../../module/package/setup.sh"

usage() {
    cat <<'END'
usage: tests/fuzz/run.sh SECONDS [TARGET...]
  Runs each target for that long, or else all. The folders in tests/fuzz/corpus/ name them.
  Logs, findings and the grown corpus stay in build-fuzz/. Once a finding is fixed, add it to
  tests/fuzz/corpus/TARGET/, which test_fuzz_corpus replays.
END
}

if [[ ! ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    usage >&2 && exit 2
fi
seconds=$1
shift
top=$PWD folder=$PWD/build-fuzz
(($# > 0)) || set -- tests/fuzz/corpus/*

install_packages "${build_packages[@]}" clang libomp-dev
skipped=$top/tests/fuzz/uninstrumented.txt
exempt="-fsanitize-ignorelist=\"$skipped\" -fsanitize-coverage-ignorelist=\"$skipped\""
configure "$folder" -DCMAKE_C_COMPILER=clang -DPARTICLIZE_SANITIZE=ON \
    "-DCMAKE_C_FLAGS_RELEASE=-O1 -fsanitize=fuzzer-no-link $exempt"
build "$folder" particlize_static
read -ra libraries <<<"$(pkg-config --libs gsl libxml-2.0 zlib)"
clang -std=c11 -D_GNU_SOURCE -O1 -g -fopenmp -fsanitize=fuzzer,address,undefined \
    -fno-sanitize-recover=all -I. -Icore/include tests/fuzz/fuzzer.c "$folder/libparticlize.a" \
    "${libraries[@]}" -o "$folder/fuzzer"

# The targets write their input to files, which is many times faster in memory.
scratch=$(mktemp -d -p /dev/shm 2>/dev/null || mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

status=0
for target in "${@##*/}"; do
    mkdir -p "$folder/corpus/$target"
    if FUZZ_TARGET=$target "$folder/fuzzer" -max_total_time="$seconds" -max_len=4096 -timeout=5 \
        -dict="$top/tests/fuzz/words.dict" -artifact_prefix="$folder/$target-" \
        "$folder/corpus/$target" "$top/tests/fuzz/corpus/$target" </dev/null \
        >"$folder/$target.log" 2>&1; then
        echo "$target: $(tail -n 1 "$folder/$target.log")"
    else
        tail -n 40 "$folder/$target.log"
        echo "$target: FAILED; see $folder/$target.log"
        status=1
    fi
done
exit "$status"
