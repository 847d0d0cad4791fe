#!/usr/bin/env bash
# Makes DIR/cargo, which builds for WebAssembly where rustup cannot add that target. Name it in WASM_CARGO.
# Debian's Rust is unpacked there, which leaves the usual toolchain alone, and builds its standard library from source.
# Usage: install-wasm-rust.sh DIR
set -euo pipefail

DIR=$(realpath -m "${1:?usage: install-wasm-rust.sh DIR}")

depends() { apt-cache depends "$@" | awk '$1 == "Depends:" && $2 ~ /^lib/ { print $2 }' | sort -u; }

if [ ! -e "$DIR/.unpacked" ]; then
  apt-get update -qq
  # The name of this package holds the version of Rust.
  library=$(depends libstd-rust-web-dev)
  mapfile -t shared < <(depends "$library" cargo-web | grep -v rust)
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${shared[@]}"
  downloads=$(mktemp -d)
  trap 'rm -rf "$downloads"' EXIT
  (cd "$downloads" && apt-get download -qq rustc-web cargo-web rust-web-clippy rust-web-src libstd-rust-web-dev "$library")
  mkdir -p "$DIR"
  for package in "$downloads"/*.deb; do dpkg-deb -x "$package" "$DIR"; done
  touch "$DIR/.unpacked"
fi

# Debian's Rust has no linker for WebAssembly, so it borrows that of the usual toolchain.
linker=$(dirname "$(rustc --print target-libdir)")/bin/rust-lld
cat >"$DIR/cargo" <<WRAPPER
#!/bin/sh
export PATH="$DIR/usr/bin:\$PATH" RUSTC="$DIR/usr/bin/rustc"
export LD_LIBRARY_PATH="$DIR/usr/lib/$(gcc -dumpmachine):$DIR/usr/lib"
export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$linker"
exec "$DIR/usr/bin/cargo" "\$@"
WRAPPER
chmod +x "$DIR/cargo"
