#!/bin/sh
# Installs from a `make dist` tarball and from a git clone, deletes the sources, and uses the rest.
set -eu
cd "$(dirname "$0")/../.."
top=$PWD
work=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server"; rm -rf "$work"' EXIT

use_installed() {
  prefix=$1
  rm -rf "$work/source"
  cd /
  "$prefix/bin/apufd" --port 0 --log-level off >"$work/out" &
  server=$!
  for _ in $(seq 100); do grep -q Try: "$work/out" || sleep 0.1; done
  url=$(sed -n 's/.*listening on //p' "$work/out")
  curl -fsS "$url/predict?known=00000:1,01100:0&challenge=00110" | grep -q '"p_one":0.7384'
  curl -fsS "$url/openapi.yaml" | cmp - "$top/openapi.yaml"
  curl -fsS "$url/" | grep -q "$2"
  kill "$server"
  wait "$server"
  server=

  cp "$top/docs/examples/predict.c" "$work/"
  # shellcheck disable=SC2046 # a list of flags
  cc -std=c11 -Wall -Wextra -Wpedantic -Werror -o "$work/predict" "$work/predict.c" \
    $(PKG_CONFIG_PATH="$prefix/lib/pkgconfig" pkg-config --cflags --libs libapuf)
  LD_LIBRARY_PATH="$prefix/lib" "$work/predict" | grep -q '= 0.7384'
  [ -z "$(nm -D --defined-only "$prefix/lib/libapuf.so" | awk '$3 !~ /^apuf_/')" ]
  [ -f "$prefix/share/man/man1/apufd.1" ]
  cd "$top"
}

rm -f build/release/apufd-*.tar.gz
scripts/build release dist >/dev/null
mkdir "$work/source"
tar -xzf build/release/apufd-*.tar.gz -C "$work/source" --strip-components=1
(cd "$work/source" && ./configure --prefix="$work/a" CFLAGS=-O0 \
  --with-web-modules="$top/api/web/node_modules" && make -j"$(nproc)" install) >/dev/null
use_installed "$work/a" explorer.js
[ -s "$work/a/share/doc/apufd/THIRD-PARTY" ]

git clone -q . "$work/source"
(cd "$work/source" && autoreconf -i 2>/dev/null && ./configure --prefix="$work/b" CFLAGS=-O0 \
  ac_cv_func_mallopt=no ac_cv_func_malloc_trim=no && make -j"$(nproc)" install) >"$work/log"
grep -q 'left out: the explorer' "$work/log"
if nm -D "$work/b/bin/apufd" | grep -E 'mallopt|malloc_trim'; then exit 1; fi # as without glibc
use_installed "$work/b" 'no explorer'
echo "install: 2 passed, 0 failed"
