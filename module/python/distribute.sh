#!/usr/bin/env bash
# Makes the sdist, and from it a wheel that carries its own libraries.
# usage: module/python/distribute.sh [FOLDER], by default build/dist
set -euo pipefail
folder=${1:+$(realpath -m "$1")}
# shellcheck source=module/package/setup.sh
source "$(dirname "$0")/../package/setup.sh"
folder=${folder:-$PWD/build/dist}

install_packages "${build_packages[@]}" python3-venv
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python3 -m venv "$scratch/tools"
export PATH=$scratch/tools/bin:$PATH
pip install --quiet --disable-pip-version-check auditwheel build patchelf wheel

# MPI is left out, as only the cluster's own library works with its launcher.
python -m build --outdir "$scratch/plain" -C cmake.define.PARTICLIZE_MPI=OFF
auditwheel repair --wheel-dir "$scratch/repaired" "$scratch"/plain/*.whl
wheel unpack --dest "$scratch/tree" "$scratch"/repaired/*.whl

# The libraries' licences go with them. auditwheel has renamed libNAME.so.N to libNAME-HASH.so.N.
tree=$(echo "$scratch"/tree/*)
licences=$(echo "$tree"/*.dist-info)/licenses
for library in "$tree"/particlize.libs/*; do
    name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}\././')
    if ! package=$(dpkg --search "*/$name" 2>/dev/null | sed -n '1s/:.*//p') ||
        ! cp "/usr/share/doc/$package/copyright" "$licences/$package"; then
        echo "warning: add the licence of $name to the wheel before you pass it on" >&2
    fi
done

mkdir -p "$folder"
wheel pack --dest-dir "$folder" "$tree"
cp "$scratch"/plain/*.tar.gz "$folder"
echo "The sdist and the wheel are in $folder"
