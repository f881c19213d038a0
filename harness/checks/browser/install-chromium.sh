#!/bin/sh
# Installs Chromium for the browser tests, unless there is one. CHROMIUM may name another.
set -eu

for name in "${CHROMIUM:-chromium}" chromium-browser google-chrome; do
  if command -v "$name" >/dev/null; then exit 0; fi
done

if ! command -v apt-get >/dev/null; then
  echo "install-chromium.sh: no apt-get here. Install Chromium or Chrome, and set CHROMIUM to its path." >&2
  exit 1
fi

sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core >&2
