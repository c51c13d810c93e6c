# shellcheck shell=bash disable=SC2154
# The step of `run` that ranks uncommitted changes. That script sources this, and supplies the helpers.

readonly CHANGES_SEED=1

# draw_changes PROJECT: prints all cases, before any has run.
draw_changes() (
  cd "$1" || exit
  edits() {
    find src/main/java -name '*.java' -exec java "$here/Edits.java" "$1" $CHANGES_SEED {} +
  }
  jq -nc -L "$here" --rawfile faulty <(edits faulty) --rawfile harmless <(edits harmless) 'include "changes"; draw($faulty; $harmless)'
)

# rank_change CHECKOUT CASE: prints the ranks, unless the change does not compile or breaks no test.
rank_change() {
  local file line before after code=0
  git -C "$1" checkout -q .
  while IFS=$'\t' read -r file line before after; do
    replace "$1/$file" "$line" "$before" "$after"
  done < <(jq -r '.fault, .harmless[] | [.file, .line, .before, .after] | join("\t")' <<<"$2")
  bt locate "$1" --timeout 20 --json >"$1.jsonl" || code=$?
  ((code != 2 && code <= 3)) || return "$code"
  jq -sc -L "$here" --argjson case "$2" 'include "changes";
    if length == 0 or any(.failing == 0) then {passed_over: true} else ranks($case) end' "$1.jsonl"
}

# changes PROJECT COUNT: ranks the first cases that break a test.
changes() {
  local dir=$folder/changes/${1##*/} change number=0 ranked=0
  mkdir -p "$dir"
  keep "$dir/drawn" draw_changes "$1"
  rm -rf "$dir/checkout" && cp -r "$1" "$dir/checkout" && rm -rf "$dir/checkout/.git"
  git -C "$dir/checkout" init -q && git -C "$dir/checkout" add -A
  git -C "$dir/checkout" -c user.name=bt -c user.email= commit -qm 'The subject'
  while ((ranked < $2)) && read -r -u 3 change; do
    number=$((number + 1))
    keep "$dir/$number.json" rank_change "$dir/checkout" "$change"
    grep -q passed_over "$dir/$number.json" || ranked=$((ranked + 1))
  done 3<"$dir/drawn"
}
