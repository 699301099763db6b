#!/usr/bin/env bash
# Installs the committed tree elsewhere, from `npm pack`'s file and from a git URL, and gets an answer from each.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server" 2>/dev/null; rm -rf "$work"' EXIT

try() {
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{ "private": true }' >package.json
  npm install --silent --engine-strict "$2"
  node_modules/.bin/specimen mock node_modules/specimen-mock/specs/shop.yaml --port 0 >log &
  server=$!
  timeout 30 sh -c 'until grep -q "listening on" log; do sleep 0.2; done'
  url=$(sed -n 's/^Specimen is listening on //p' log)
  for path in /products/42 /_specimen/ /_specimen/coverage; do curl --silent --show-error --fail "$url$path" >/dev/null; done
  kill -TERM "$server"
  wait "$server"
  server=
  node -e "import('specimen-mock').then(({ generate }) => generate({ const: 'Installed from $1: it serves.' })).then(console.log)"
}

git clone --quiet "$repository" "$work/clone"
(cd "$work/clone" && npm ci --silent && npm pack --silent --pack-destination "$work" >/dev/null)
try a-packed-file "$work"/specimen-mock-*.tgz
try a-git-url "git+file://$repository"
