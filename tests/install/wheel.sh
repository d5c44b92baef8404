#!/bin/bash
# Installs a wheel in a fresh environment outside the checkout, and runs cases from it.
set -euo pipefail
wheel=$(readlink -f "$1")
root=$(dirname "$(readlink -f "$0")")/../..
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
unset LD_LIBRARY_PATH PYTHONPATH DUALCELL_LIBRARY
/usr/bin/python3 -m venv env
env/bin/pip install --quiet "$wheel"
cp -r "$root/cases" "$root/meshes" .

# Of the system's libraries, it may use only those that manylinux promises.
package=$(echo env/lib/python*/site-packages/dualcell)
ldd "$package/lib/libdualcell.so" >libraries
if grep -vE "$folder|linux-vdso|ld-linux|lib(c|m|z|dl|rt|pthread|gcc_s|stdc\+\+|resolv|expat)\.so" libraries; then
  echo "the wheel is not self-contained" >&2
  exit 1
fi
ldd "$package/lib/dualcell-helpers/dualcell-mesher" | grep "libgmsh.*$folder"

env/bin/python - <<'END'
import json, subprocess
import dualcell

for name, key, changes in ("pulse", "probes", {"time.end": 0.3}), ("add-drop", "s", {"constants.r": 1}):
    path = f"cases/{name}.yaml"
    words = ["env/bin/dualcell", "run", path, "--json", *(f"--set={k}={v}" for k, v in changes.items())]
    expected = json.loads(subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout)
    assert dualcell.run(dualcell.Case.read(path).changed(changes)).summary[key] == expected[key], name
END
