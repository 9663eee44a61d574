#!/bin/sh
# Builds the playground into target/site, which any server of static files can serve.
#
# WASM_TOOLCHAIN names a directory with a cargo and a rustc that have the target
# wasm32-unknown-unknown, if those on the path do not.
set -eu
cd "$(dirname "$0")"
target=$(cd ../.. && pwd)/target
site=$target/site

PATH="${WASM_TOOLCHAIN:+$WASM_TOOLCHAIN:}$PATH" cargo build --locked --target-dir "$target" \
    --target wasm32-unknown-unknown --profile playground
cargo run --locked --target-dir "$target" --package shapeproof-bindgen --example bindgen -- \
    "$target/wasm32-unknown-unknown/playground/shapeproof_playground.wasm" web/engine

npm ci --no-audit --no-fund
rm -rf "$site"
cp -R site "$site"
cp web/engine/engine_bg.wasm "$site/engine.wasm"
cp node_modules/@codemirror/view/LICENSE "$site/LICENSE-CodeMirror"
node_modules/.bin/esbuild web/page.ts web/worker.ts --bundle --minify --format=esm \
    --target=es2022 --loader:.ttl=text --log-level=warning --outdir="$site"
echo "The playground is in $site."
