# shellcheck shell=bash
# Shared by the shell scripts in tools/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$(realpath -m "${SCORIA_BUILD:-$root/build}")
export SCORIA_BUILD=$build

die() {
  echo "$0: $*" >&2
  exit 1
}

# Prints the comment at the top of the running script.
usage() {
  sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

# Installs those packages of the named sections of tools/packages.txt that are missing.
install_packages() {
  local wanted missing=() as_root=() package
  wanted=$(awk -v sections=" $* " '/^\[/ { on = index(sections, " " substr($1, 2, length($1) - 2) " "); next }
    on && /^[a-z]/ { print $1 }' "$root/tools/packages.txt" | xargs)
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt. If a step below fails, install its counterparts of Debian's: $wanted" >&2
    return
  fi
  for package in $wanted; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "run this as root first: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null ||
    die "could not install the packages above; their names are those of Debian 12"
}

# Installs a package of conda-forge into $build/conda/NAME, unless it is there. Fails without micromamba.
# usage: install_conda_package NAME [VERSION]
install_conda_package() {
  local prefix=$build/conda/$1
  [[ -d $prefix/conda-meta ]] && return
  command -v micromamba >/dev/null || return
  echo "Installing $1 from conda-forge" >&2
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "$1${2:+=$2}" >/dev/null
}
