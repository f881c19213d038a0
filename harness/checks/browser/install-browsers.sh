#!/bin/sh
# Installs Chromium and Firefox for the browser tests, unless they are there. CHROMIUM and FIREFOX may name others.
set -eu

has() {
  for name in "$@"; do
    if command -v "$name" >/dev/null; then return 0; fi
  done
  return 1
}

missing=
has "${CHROMIUM:-chromium}" chromium-browser google-chrome || missing=chromium
has "${FIREFOX:-firefox}" firefox-esr || missing="$missing firefox-esr"
[ -n "$missing" ] || exit 0

if ! has apt-get; then
  echo "install-browsers.sh: no apt-get here. Install $missing, and set CHROMIUM or FIREFOX to its path." >&2
  exit 1
fi

sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing fonts-dejavu-core >&2
