# Installs what is missing, from Debian's packages or Homebrew's. The other scripts source this file.

say() { echo "$*" >&2; }

fail() {
    say "$*"
    exit 1
}

debian_installer=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/debian-install
# Tests point this at a scratch folder.
system_root=/

debian_install() {
    local as_root=()
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || fail "Ask an administrator to run: $debian_installer / $*"
        as_root=(sudo)
    fi
    ${as_root[@]+"${as_root[@]}"} bash "$debian_installer" "$system_root" "$@" >&2
}

# An install that was killed may have left the programs in place, and so would never be run again.
finish_killed_install() {
    [ -f "$system_root/var/lib/sagaledger-install" ] || return 0
    say "Finishing an install that was interrupted"
    debian_install
}

# install_packages "DEBIAN PACKAGES" "HOMEBREW FORMULAS"
install_packages() {
    if command -v apt-get >/dev/null; then
        say "Installing $1"
        # shellcheck disable=SC2086
        debian_install $1
    elif command -v brew >/dev/null; then
        say "Installing $2"
        # shellcheck disable=SC2086
        brew install $2 >&2
    else
        fail "Install $1 with your package manager, then run this again."
    fi
}

# Prints the first of its arguments that is a program.
first_program() {
    local candidate
    for candidate in "$@"; do
        if [ -f "$candidate" ] && [ -x "$candidate" ]; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

# postgres_program NAME prints where one of PostgreSQL's programs is.
postgres_program() {
    first_program "${SAGALEDGER_POSTGRES_BIN:-/none}/$1" /usr/lib/postgresql/*/bin/"$1" /usr/pgsql-*/bin/"$1" \
        /opt/homebrew/opt/postgresql@*/bin/"$1" /usr/local/opt/postgresql@*/bin/"$1" "$(command -v "$1" || true)"
}

# Debian's /usr/sbin/rabbitmq-server would switch to the system's broker, so the real script comes first.
rabbitmq_program() {
    first_program "${SAGALEDGER_RABBITMQ_BIN:-/none}/rabbitmq-server" /usr/lib/rabbitmq/bin/rabbitmq-server \
        /opt/homebrew/opt/rabbitmq/sbin/rabbitmq-server /usr/local/opt/rabbitmq/sbin/rabbitmq-server \
        "$(command -v rabbitmq-server || true)"
}

need_dotnet() { command -v dotnet >/dev/null || fail "Install the .NET 10 SDK first."; }

need_postgres() {
    finish_killed_install
    postgres_program initdb >/dev/null || install_packages postgresql postgresql@17
}

need_rabbitmq() {
    finish_killed_install
    rabbitmq_program >/dev/null || install_packages rabbitmq-server rabbitmq
}

need_node() { command -v npm >/dev/null || install_packages "nodejs npm" node; }

need_chromium() {
    first_program "${SAGALEDGER_TEST_CHROMIUM:-/none}" /usr/bin/chromium \
        /Applications/Chromium.app/Contents/MacOS/Chromium >/dev/null || install_packages chromium "--cask chromium"
}

need_nginx() { first_program /usr/sbin/nginx "$(command -v nginx || true)" >/dev/null || install_packages nginx nginx; }

need_tools() { { command -v curl && command -v git; } >/dev/null || install_packages "curl git" "curl git"; }

is_listening() { (exec 3<>"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

# free_port FROM prints the first port from there on that nothing listens on.
free_port() {
    local port=$1
    while is_listening "$port"; do port=$((port + 1)); done
    echo "$port"
}

# build PROJECT [OPTIONS] builds in Release, and says nothing unless it fails.
build() {
    local output
    output=$(dotnet build "$@" --configuration Release --verbosity quiet --disable-build-servers 2>&1) || fail "$output"
}

# need_released ROOT builds each release in ROOT/artifacts/released/format-N, once. Upgrades and speed are held to them.
need_released() {
    build_release "$1" 35c3fc2 1
    build_release "$1" eb20f44 2
}

# build_release ROOT COMMIT FORMAT
build_release() {
    local commit=$2 folder=$1/artifacts/released/format-$3
    [ ! -f "$folder/sagaledger.dll" ] || return 0
    git -C "$1" cat-file -e "$commit^{commit}" || fail "This clone lacks commit $commit. Run: git fetch --unshallow"

    say "Building the released commit $commit"
    local source
    source=$(mktemp -d)
    git -C "$1" archive "$commit" | tar -C "$source" -xf -
    build "$source/src/SagaLedger.Cli" -p:RunAnalyzers=false
    mkdir -p "$1/artifacts/released"
    mv "$source/artifacts/bin/SagaLedger.Cli/release" "$folder"
    rm -rf "$source"
}

need_pgbouncer() {
    first_program /usr/sbin/pgbouncer "$(command -v pgbouncer || true)" >/dev/null ||
        install_packages pgbouncer pgbouncer
}

# For the test that silences a host in a network namespace. It is skipped where there are none.
need_namespaces() {
    [ "$(uname)" != Linux ] || { command -v ip && command -v socat; } >/dev/null || install_packages "iproute2 socat" ""
}
