# shellcheck shell=bash disable=SC2034  # the scripts use root and cache
# Paths and helpers that every script shares.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/hstar
PATH=$PATH:$HOME/.cargo/bin

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# A short hash of files' contents, so that a cache is remade when its recipe changes.
fingerprint() { cat "$@" | sha256sum | cut -c 1-12; }

# Installs those of the named Debian packages that are missing.
need_packages() {
  local package missing=() sudo=()
  have dpkg-query || { say "Not Debian or Ubuntu: assuming that these are installed: $*"; return; }
  for package; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *" installed" ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing ${missing[*]}"
  ((EUID == 0)) || sudo=(sudo)
  if ! { "${sudo[@]}" apt-get update -qq && "${sudo[@]}" apt-get install -y -qq "${missing[@]}"; } >&2; then
    fail "could not install the Debian packages ${missing[*]}; install them and run this again"
  fi
}

# make_venv PYTHON FOLDER REQUIREMENTS, which must list every package, indirect ones too.
make_venv() {
  local name
  name=$("$1" -c 'import sys; print("python%d.%d" % sys.version_info[:2])')
  "$1" -c 'import ensurepip' 2>/dev/null || need_packages "$name-venv"
  "$1" -m venv --clear "$2" || fail "$1 could not make a virtual environment in $2"
  "$2/bin/pip" install --quiet --no-compile --no-deps --requirement "$3" >&2 ||
    fail "pip could not install $3 for $name on $(uname -m); its reason is above"
}
