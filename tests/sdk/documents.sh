#!/bin/bash
# The plugin reference, the schema, the man page and the completion agree with the program, and no link of
# the installed manual is dead.
# shellcheck source=tests/sdk/common.bash
source "$(dirname "$0")/common.bash"

# The reference describes a build with all plugins.
if [ -z "$(find "$PREFIX/lib/meniscus/plugins" -name '*.omitted')" ]; then
    meniscus plugins --markdown | diff "$PREFIX/share/doc/meniscus/docs/plugin-reference.md" - ||
        fail "run: build/bin/meniscus plugins --markdown > docs/plugin-reference.md"
fi

while IFS= read -r page; do
    while IFS= read -r link; do
        [ -e "$(dirname "$page")/$link" ] || fail "$page links to $link, which is not installed"
    done < <(grep -oP '\]\(\K[^):# ]+(?=[)#])' "$page")
done < <(find "$PREFIX/share/doc/meniscus" -name '*.md')

meniscus plugins icls --schema >schema.json
cat >query.cmake <<'END'
file(READ schema.json schema)
string(JSON choices GET "${schema}" definitions stage anyOf 2 allOf 0 then properties speed enum)
message("${choices}")
END
cmake -P query.cmake 2>&1 | grep '"curvature"' || fail "the schema lacks a parameter's choices"

# shellcheck source=packaging/completion.bash
source "$PREFIX/share/bash-completion/completions/meniscus"
completions() {
    COMP_WORDS=(meniscus "$@")
    COMP_CWORD=$#
    (set +e && _meniscus meniscus "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" && echo "${COMPREPLY[*]}")
}
[ "$(completions new)" = new-plugin ] || fail "commands do not complete"
[ "$(completions run methods/de)" = methods/default ] || fail "shipped files do not complete"
[ "$(completions run quickstart --res)" = --resume ] || fail "options do not complete"
[ "$(completions plugins hou)" = houc5 ] || fail "plugins do not complete"
[ "$(completions new-plugin mine --role adv)" = advection ] || fail "roles do not complete"

manual=$(sed 's/\\-/-/g' "$PREFIX/share/man/man1/meniscus.1")
for action in $(completions ""); do
    for word in "$action" $(completions "$action" --); do
        grep -qE -- "^\.B.* $word( |$)" <<<"$manual" || fail "the man page lacks $word"
    done
done
