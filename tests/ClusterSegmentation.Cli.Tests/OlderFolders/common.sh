# shellcheck shell=bash
# Functions for each release's make-fixtures script, whose argument is that release's executable. Needs root and
# iproute2. The data are invented. The archives stand for what users have stored, so an existing one is never replaced.
#
# The archive of a run holds:
#   cohort/       the inputs
#   results/      the output directory as the release left it
#   changed/      a replacement for one input, in which only chr1 of s1 differs
#   spooled/      if the run was killed, the open bundle's tables including the rows that only its spool file has
#   journal.sql   if the journal was on PostgreSQL, its dump

# Namespaces give the script a neutral path, a neutral host name and its own network, and end its child processes.
if (($$ != 1)); then
  exec unshare --mount --uts --net --pid --fork --mount-proc "$0" "$(realpath "$1")"
fi
clusterseg=$1
archives=$(realpath "$(dirname "$0")")
hostname node1
ip link set dev lo up
mount -t tmpfs -o mode=755 none /srv

# print_cohort SAMPLE_COUNT FLAT_POINT_COUNT STEP
# Prints a CSV of samples s1 to sSAMPLE_COUNT. chr1 is short, with a step of height STEP in s1 and of 1 elsewhere.
# chr2 is flat, which keeps its results small, and has a gap of 50 Mb in its middle.
print_cohort() {
  awk -v count="$1" -v flat="$2" -v step="$3" 'function noise() { return (rand() + rand() - 1) / 4 }
    BEGIN {
      srand(1)
      print "sample,chromosome,position,log2"
      for (s = 1; s <= count; s++) {
        for (i = 1; i <= 40; i++) printf "s%d,chr1,%d,%.2f\n", s, 1000 * i, (i > 25) * (s == 1 ? step : 1) + noise()
        for (i = 1; i <= flat; i++) printf "s%d,chr2,%d,%.1f\n", s, 1000 * i + (2 * i > flat) * 5e7, noise()
      }
    }'
}

begin_fixture() {
  cd /srv || exit
  rm -rf data
  mkdir -p data/cohort data/changed
  cd data || exit
}

# write_archive NAME PATH...
write_archive() {
  tar --create --owner 0 --group 0 --numeric-owner --sort name "${@:2}" | gzip -9 > "$archives/$1.tar.gz"
}

count_profiles() { "$clusterseg" export "$1" --format tsv --table profiles 2> /dev/null | tail -n +2 | wc -l; }

# publish_spool OPTION...
# Writes spooled/. A coordinator with no workers publishes the spool's rows in a copy of results/, and computes nothing.
publish_spool() {
  cp -r results copy
  "$clusterseg" run cohort --out copy --workers 0 --listen 127.0.0.1:7440 --insecure "$@" &
  until (($(count_profiles copy) > $(count_profiles results))); do
    kill -0 $!
  done
  kill -TERM $!
  wait $! || true
  local bundle
  bundle=$(basename results/.state/spool/*/*.rows .rows)
  mkdir spooled
  (cd copy && cp --parents ./*/"part-$bundle.parquet" ../spooled)
}
