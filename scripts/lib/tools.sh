# shellcheck shell=bash
# Puts the programs that the tests need on PATH, and installs under target/tools any that is missing.
# It is sourced from the top of the repository.

tools=$PWD/target/tools
mkdir -p "$tools/bin"
PATH=$PATH:$tools/bin:/usr/sbin

has() { command -v "$1" >/dev/null; }

# `cargo spec --mongodb` needs a conda tool.
need_conda() {
  if has micromamba || has mamba || has conda; then return; fi
  python3 -m pip install --quiet --upgrade --target "$tools/rattler" py-rattler==0.28.0
  printf '#!/usr/bin/env bash\nPYTHONPATH=%q exec %q %q "$@"\n' \
    "$tools/rattler" "$(python3 -c 'import sys; print(sys.executable)')" "$PWD/scripts/lib/micromamba.py" >"$tools/bin/micromamba"
  chmod +x "$tools/bin/micromamba"
}

# Installs a package from conda-forge, given as NAME=VERSION, in the folder named under target/tools.
install_from_conda() {
  need_conda
  local tool
  for tool in micromamba mamba conda; do
    if has "$tool"; then
      "$tool" create --quiet --yes --prefix "$tools/$1" --override-channels --channel conda-forge "$2" >/dev/null
      return
    fi
  done
  echo "error: the tests need micromamba, mamba or conda to install $2" >&2
  exit 2
}

# Installs a program from the conda-forge package of the same name, at the version given.
need_from_conda() {
  if has "$1"; then return; fi
  install_from_conda "$1" "$1=$2"
  ln -sf "../$1/bin/$1" "$tools/bin/"
}

# Installs a program from the Debian package of the same name. This needs root or sudo.
need_debian() {
  if has "$1"; then return; fi
  if ! has apt-get; then
    echo "error: the tests need $1; install it with your system's package manager" >&2
    exit 2
  fi
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  if ((EUID != 0)); then as_root=(sudo "${as_root[@]}"); fi
  "${as_root[@]}" apt-get --quiet=2 update
  "${as_root[@]}" apt-get --quiet=2 install --no-install-recommends "$1" >/dev/null
}

# Installs the npm packages that check the HTML report's script and test the page, and Node if it is missing.
need_page_tools() {
  if ! has npm; then
    install_from_conda nodejs nodejs=22
    ln -sf ../nodejs/bin/{node,npm} "$tools/bin/"
  fi
  local folder=conformance/page
  if [[ ! $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]]; then
    (cd "$folder" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)
  fi
}
