#!/usr/bin/env bash
# Runs a sweep as a Slurm job array, and merges the shards in a job that waits for it.
#
#   slurm-sweep.sh CONFIG.toml SHARDS OUT_DIR [sbatch options, such as --cpus-per-task=8]
#
# RUNNER names the binary, if `runner` is not on the PATH. Submit again to finish what was cut off.
# The options are for the shards. MERGE_OPTIONS holds any for the merge, such as --time=10.
set -euo pipefail

# Slurm runs this same file as both jobs.
case ${1:-} in
--as-shard)
    exec "$2" "$3" --out "$4" --shard "$SLURM_ARRAY_TASK_ID/$5" \
        --threads "${SLURM_CPUS_PER_TASK:-1}"
    ;;
--as-merge) exec "$2" merge "$3" --out "$4" ;;
esac

if (($# < 3)); then
    sed -n '2,7s/^# \{0,1\}//p' "$0" >&2
    exit 2
fi
config=$1 shards=$2 out=$3
shift 3

# A job may get neither this environment (--export) nor this directory (--chdir), so it is told
# everything in its arguments, by absolute paths.
absolute() { if [[ $1 == /* ]]; then echo "$1"; else echo "$PWD/$1"; fi; }
if ! runner=$(command -v "${RUNNER:-runner}"); then
    echo "cannot find ${RUNNER:-runner}; put it on the PATH, or name it in RUNNER" >&2
    exit 1
fi
runner=$(absolute "$runner") config=$(absolute "$config") out=$(absolute "$out")

# Two dry runs catch an edited table that the merge would not replace, and a bad number of shards.
"$runner" "$config" --out "$out" --dry-run >/dev/null
"$runner" "$config" --out "$out" --shard "1/$shards" --dry-run >/dev/null

# The merge is one short task, so it takes only the options that say where and for whom jobs run.
merge_options=() takes_value=false
for option in "$@"; do
    if $takes_value; then
        merge_options+=("$option") takes_value=false
        continue
    fi
    case $option in
    -[ApqM] | --account | --partition | --qos | --clusters | --reservation | --wckey | --export)
        merge_options+=("$option") takes_value=true
        ;;
    -[ApqM]?* | --account=* | --partition=* | --qos=* | --clusters=* | --reservation=* | --wckey=* | --export=*)
        merge_options+=("$option")
        ;;
    esac
done
read -ra own <<<"${MERGE_OPTIONS:-}"

# Slurm expands % in a log's path, and expands nothing in a path that has a backslash.
if [[ $out == *\\* ]]; then
    echo "Slurm cannot number the logs in $out, since its path has a backslash; use another" >&2
    exit 1
fi
logs=${out//%/%%}/logs
mkdir -p "$out/logs"
array=$(sbatch --parsable --job-name=sweep --array="1-$shards" --requeue \
    --output="$logs/shard-%a.log" "$@" "$0" --as-shard "$runner" "$config" "$out" "$shards")
# The merge runs however the shards end, so that it names a failed shard and does not wait forever.
merge=$(sbatch --parsable --job-name=merge --dependency="afterany:${array%%;*}" \
    --output="$logs/merge.log" ${merge_options[@]+"${merge_options[@]}"} ${own[@]+"${own[@]}"} \
    "$0" --as-merge "$runner" "$config" "$out")
echo "Submitted the array $array and the merge $merge. Logs are in $out/logs."
