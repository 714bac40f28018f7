#!/bin/sh
# Makes the runs behind docs/results.md and docs/apde-ns-plus.md. An interrupted study resumes.
# Usage: benches/results.sh DATA FOLDER    where DATA is the CEC 2017 organisers' folder or zip
set -eu
data=$1 folder=$2 apde=${APDE:-target/release/apde}
mkdir -p "$folder"

official() { "$apde" bench --data "$data" --algorithm "$1" --dim "$2" --runs "$3" --out "$folder/$1-$2.csv" >/dev/null; }

for algorithm in apde-ns l-shade44 cal-shade sade de ude l-shade44-ide sajde; do
  official $algorithm 10 25
  official $algorithm 30 25
  official $algorithm 50 10
done
official apde-ns-l 10 25
for variant in plus literal a b 5np 10np 15np 20np; do
  official apde-ns-$variant 30 25
done
official apde-ns-plus 10 25
official apde-ns-plus 50 10

# The ablation of apde-ns-plus stays off the official instance.
for part in regimes=both regimes=relaxed regimes=strict scaling=off refine=off polish=off; do
  "$apde" bench --algorithm apde-ns-plus --set $part --dim 30 --runs 6 --out "$folder/built-in-$part.csv" >/dev/null
done
for part in polish=on polish=off; do
  "$apde" bench --algorithm apde-ns-plus --set $part --set models=off --dim 10 --budget 5000 --runs 25 --out "$folder/short-$part.csv" >/dev/null
done
problems=$(ls benches/problems/*.txt | paste -sd, -)
for part in formula=on formula=off; do
  "$apde" bench --algorithm apde-ns-plus --set $part --problems "$problems" --runs 10 --out "$folder/typed-$part.csv" >/dev/null
done
