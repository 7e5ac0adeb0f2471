# shellcheck shell=bash
# Completion for entz. The flags come from the command's own help, so they cannot fall behind.

_entz() {
  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} choices
  # Bash splits --flag=value into three words.
  if [[ $word == = ]]; then
    word=
  elif [[ $flag == = ]]; then
    flag=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  COMPREPLY=()
  # This flag has a value only after an equals sign.
  if [[ $flag == --long && " ${COMP_WORDS[*]:COMP_CWORD-1:2} " == *' = '* ]]; then return; fi
  case $flag in
    --method) choices='automatic stored huffman arithmetic lz mixing' ;;
    --code) choices='huffman fano shannon' ;;
    --order) choices='0 1 2' ;;
    --flush) choices=line ;;
    -T | --threads | --block-size | --memory | --max-output | --range) return ;;
    *) [[ $word != -* ]] || choices=$("${1:-entz}" --help 2>/dev/null | grep -oE -- '--[a-z-]+') ;;
  esac
  if [[ -n ${choices-} ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
    return
  fi

  local decoding='([ /](entzcat|unentz)| (-[[:alnum:]]*[dtl][[:alnum:]]*|--decompress|--uncompress|--test|--list)) '
  if [[ $flag != -o && $flag != --output && " ${COMP_WORDS[*]} " =~ $decoding ]]; then
    mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X '!*.entz' -- "$word")
  else
    mapfile -t COMPREPLY < <(compgen -f -- "$word")
  fi
}

complete -o filenames -F _entz entz entzcat unentz
