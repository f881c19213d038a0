#!/bin/sh
# Installs what check.mjs needs, if it is missing: Spin, and gcc to compile the verifiers that Spin writes.
set -eu

missing=
command -v spin >/dev/null || missing="$missing spin"
# Without the C library's headers, gcc alone compiles nothing.
echo '#include <stdio.h>' | gcc -E - >/dev/null 2>&1 || missing="$missing gcc libc6-dev"
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "install-spin.sh: no apt-get here. Install these with your package manager:$missing" >&2
  exit 1
fi

sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
$sudo apt-get update -qq
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
