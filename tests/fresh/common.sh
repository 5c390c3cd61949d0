# shellcheck shell=bash
get() { apt-get install -y -qq --no-install-recommends "$@" >/dev/null; }

await() {
  for _ in {1..300}; do
    eval "$1" && return
    sleep 0.2
  done
  echo "waited a minute for: $1"
  tail ./*.log
  exit 1
}
