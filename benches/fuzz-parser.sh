#!/bin/sh
# Fuzzes the readers with libFuzzer, on stable Rust: benches/fuzz-parser.sh [SECONDS] [KIND]
# The kind chooses the texts to start from: problems, models (vectors, recurrences and drawings), lp, mps or recipes.
set -eu
kind=${2:-problems}
corpus=target/fuzz/$kind
mkdir -p "$corpus"
cases() { node -e 'process.argv.slice(2).flatMap((name) => require(`./tests/fixtures/${name}.json`)).forEach(({ text }, k) => fs.writeFileSync(`${process.argv[1]}/${k}`, text))' "$corpus" "$@"; }
case $kind in
  problems) cp src/problem/gallery/*.txt "$corpus" && cases typed-input notation reading answers ;;
  models) cp $(grep -l '^draw' src/problem/gallery/*.txt) "$corpus" && cases modelling ;;
  lp | mps) cp "tests/fixtures/blend.$kind" "$corpus" ;;
  recipes) cp src/recipe/examples/*.txt src/recipe/published/*.txt benches/recipes/*.txt "$corpus" && for base in apde-ns apde-ns-l l-shade44 de; do ${APDE:-cargo run -q --} recipe $base >"$corpus/$base"; done ;;
  *) echo "There is no kind $kind." >&2 && exit 2 ;;
esac
coverage="-Cllvm-args=-sanitizer-coverage"
RUSTFLAGS="-Cpasses=sancov-module $coverage-level=3 $coverage-inline-8bit-counters $coverage-pc-table $coverage-trace-compares" \
  cargo run --features fuzz --example fuzz_parser --target "$(rustc --print host-tuple)" --target-dir target/fuzz -- \
  "$corpus" -max_total_time="${1:-600}" -max_len=2000 -timeout=10 -artifact_prefix=target/fuzz/
