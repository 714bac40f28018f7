#!/bin/sh
# Fuzzes the problem parser with libFuzzer, on stable Rust: benches/fuzz-parser.sh [SECONDS]
set -eu
corpus=target/fuzz/corpus
mkdir -p $corpus
cp src/problem/gallery/*.txt tests/fixtures/blend.* $corpus
node -e '["typed-input", "notation", "reading", "answers", "modelling"].flatMap((name) => require(`./tests/fixtures/${name}.json`)).forEach(({ text }, k) => fs.writeFileSync(`'$corpus'/${k}`, text))'
coverage="-Cllvm-args=-sanitizer-coverage"
RUSTFLAGS="-Cpasses=sancov-module $coverage-level=3 $coverage-inline-8bit-counters $coverage-pc-table $coverage-trace-compares" \
  cargo run --features fuzz --example fuzz_parser --target "$(rustc --print host-tuple)" --target-dir target/fuzz -- \
  $corpus -max_total_time="${1:-600}" -max_len=1000 -timeout=10 -artifact_prefix=target/fuzz/
