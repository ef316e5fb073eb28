#!/usr/bin/env bash
# Builds particlize, and samples a real Pb-Pb surface with each of the five delta-f models.
set -euo pipefail
# shellcheck source=module/package/setup.sh
source "$(dirname "$0")/../module/package/setup.sh"
export LC_ALL=C

install_packages "${build_packages[@]}"
configure build
build build particlize_cli

folder=build/examples
events=2000
mkdir -p "$folder"
cp -f examples/*.dat.gz "$folder"

models=(ideal grad chapman-enskog grad-ce ptm ptma ptb maxent)

# Runs a model's workflow with more flags. Its messages are shown only if it fails.
run() {
    local log=$folder/$1.log
    build/particlize run "$folder/$1.xml" "${@:2}" 2>"$log" || { cat "$log" >&2 && exit 1; }
}

# A row for each model. The flags ask for many events, to count but not to write.
table() {
    printf '\n%s\n\n%33s%30s\n' "$1" dN/dy "<pT> / GeV"
    printf '%-15s %8s %8s %8s  %8s %8s %8s\n' model pi+ K+ p pi+ K+ p
    for model in "${models[@]}"; do
        summary=$(run "$model" --events "$events" --output-format none --yields 211,321,2212 \
            --json "${@:2}")
        mapfile -t yields < <(grep -oP '"dN_dy": *\K[-+.e0-9]+' <<<"$summary")
        mapfile -t mean_pT < <(grep -oP '"mean_pT": *\K[-+.e0-9]+' <<<"$summary")
        ((${#yields[@]} == 3 && ${#mean_pT[@]} == 3))
        printf '%-15s %8.1f %8.1f %8.1f  %8.3f %8.3f %8.3f\n' "$model" "${yields[@]}" "${mean_pT[@]}"
    done
}

# One tag chooses the model. The workflow as it stands writes ten events.
for model in "${models[@]}"; do
    sed -e "s|<deltaf>.*</deltaf>|<deltaf>$model</deltaf>|" -e "s|hadrons.oscar|$model.oscar|" \
        examples/pbpb.xml >"$folder/$model.xml"
    run "$model"
done

printf '\nPb-Pb at b = 5 fm, %d events for each model\n' "$events"
table "Hadrons at particlization"
table "After strong decays" --decays on

# One run measures every model with ALICE's cuts. Its report has a line for each selection, whose
# columns are density, ET_density, mean_pT, pT_fluct, v2_2 and v3_2.
build/particlize measure "$folder"/*.dat.gz --deltaf "$(IFS=, && echo "${models[*]}")" \
    --events 300 --seed 1 --quiet >"$folder/observables.txt"
printf "\nObservables with ALICE's cuts and feed-down, from 300 events and without a cascade\n\n"
awk 'BEGIN { row = "%-15s %12s %12s %12s %12s %12s\n"
             printf row, "model", "dNch/deta", "dET/deta", "<pT> of pi", "<pT> of p", "v2{2}" }
     $2 == "density" { model = $1 }
     $1 == "charged" { charged = $2 }
     $1 == "ET" { ET = $3 }
     $1 == "pion" { pion = $4 }
     $1 == "proton" { proton = $4 }
     $1 == "flow" { printf row, model, charged, ET, pion, proton, $6 }' "$folder/observables.txt"

cat <<END

Each model's workflow, hadron list and observables are in $folder/. To go on:
    build/particlize run $folder/ptm.xml --events 100 -o hadrons.oscar
    build/particlize --help
END
