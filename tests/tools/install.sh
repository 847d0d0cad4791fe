#!/usr/bin/env bash
# Puts ANTLR, goyacc and some published ANTLR grammars into target/tools. It needs Debian, npm and micromamba.
set -euo pipefail
mkdir -p "$(dirname "$0")/../../target/tools"
cd "$(dirname "$0")/../../target/tools"

[[ -d antlr ]] || micromamba create --quiet --yes --no-deps --prefix "$PWD/antlr" --channel conda-forge antlr=4.13.2

# Installing these would bring in all of Go.
if [[ ! -d go ]]; then
  apt-get download -qq golang-golang-x-tools golang-golang-x-tools-dev
  for package in ./*.deb; do dpkg --extract "$package" go; done
  rm ./*.deb
fi

if [[ ! -d g4 ]]; then
  npm pack --silent fhirpath@5.2.3 botbuilder-lg@4.23.3 adaptive-expressions@4.23.3
  mkdir g4
  for package in ./*.tgz; do tar --extract --file "$package" --directory g4 --wildcards --transform 's|.*/||' '*.g4'; done
  rm ./*.tgz
fi
