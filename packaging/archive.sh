#!/bin/sh
# `archive.sh TARGET [BINARY]` tries the binary, and packs it with the licences into dist/.
set -eu
cd "$(dirname "$0")/.."
binary=${2:-target/release/shapeproof}
[ -f "$binary.exe" ] && binary=$binary.exe

"$binary" implies docs/examples/v2.ttl docs/examples/v1.ttl
version=$("$binary" --version)
name=shapeproof-${version#shapeproof }-$1

mkdir -p dist "target/archive/$name"
cp "$binary" README.md CHANGELOG.md LICENSE-APACHE LICENSE-MIT "target/archive/$name"
tar -czf "dist/$name.tar.gz" -C target/archive "$name"
