# shellcheck shell=bash
# Bash completion. Commands, flags and plugins are the ones that the program itself names.

_hambridge() {
  local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} choices=
  if ((COMP_CWORD == 1)) && [[ $word != -* ]]; then
    choices=$("$1" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\).*/\1/p')
  elif [[ $word == -* ]]; then
    choices=$("$1" "${COMP_WORDS[@]:1:COMP_CWORD > 1}" --help 2>/dev/null | grep -oE -- '--[a-z-]+')
  elif ((COMP_CWORD == 2)) && [[ $command == plugins ]]; then
    choices=$("$1" plugins | cut -d ' ' -f 1)
  elif ((COMP_CWORD == 2)) && [[ $command == decode ]]; then
    choices=$("$1" plugins | awk '$2 == "protocol" { print $1 }')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _hambridge hambridge hambridge-sim
