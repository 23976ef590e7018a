# shellcheck shell=bash
# Sourced by the other scripts: moves to the checkout's root and puts the Python tools on PATH.
# `tripolar` looks for them in the same folder.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
venv=${TRIPOLAR_VENV:-${XDG_CACHE_HOME:-$HOME/.cache}/tripolar/venv}
PATH=$venv/bin:$PATH
# The feature that gives python/ its contents. It needs Python, so plain cargo commands leave it out.
# shellcheck disable=SC2034
bindings=tripolar-python/bindings
