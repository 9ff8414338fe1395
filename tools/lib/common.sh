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

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

# Prints the first package of "a|b" that is installed, or that apt offers. Fails if there is none.
choose_package() {
  local choices package
  IFS='|' read -ra choices <<<"$1"
  for package in "${choices[@]}"; do
    if is_installed "$package" || [[ $(LC_ALL=C apt-cache policy "$package") =~ Candidate:\ [0-9] ]]; then
      echo "$package"
      return
    fi
  done
  return 1
}

# Installs those packages of the named sections of tools/packages.txt that are missing.
install_packages() {
  local wanted unmet=() missing=() absent=() as_root=() need package
  mapfile -t wanted < <(awk -v sections=" $* " '
    /^\[/ { on = index(sections, " " substr($1, 2, length($1) - 2) " "); next }
    on && /^[a-z]/ { print $1 }' "$root/tools/packages.txt")
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt. If a step below fails, install its counterparts of Debian's: ${wanted[*]}" >&2
    return
  fi
  for need in "${wanted[@]}"; do
    package=$(choose_package "${need%\?}") && is_installed "$package" || unmet+=("$need")
  done
  ((${#unmet[@]})) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "install these as root first, one of each \"a|b\": ${unmet[*]%\?}"
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  for need in "${unmet[@]}"; do
    if package=$(choose_package "${need%\?}"); then
      is_installed "$package" || missing+=("$package")
    elif [[ $need == *\? ]]; then
      echo "This distribution has no ${need%\?}, so its tests are skipped." >&2
    else
      absent+=("${need//|/ or }")
    fi
  done
  ((${#absent[@]} == 0)) || die "this distribution lacks what is needed:$(printf '\n  %s' "${absent[@]}")"
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null ||
    die "could not install the packages above"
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
