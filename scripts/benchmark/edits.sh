# shellcheck shell=bash disable=SC2154
# The rows on the time that bt takes after an edit. The script `run` sources this, and supplies the helpers.

# edit DIR CLASS OLD NEW: changes the first line that holds OLD, in the first class of the main code that has this name.
edit() {
    local file text
    file=$(find "$1/src/main/java" -name "$2.java" -exec grep -lF -- "$3" {} + | LC_ALL=C sort | sed -n 1p)
    text=$(<"$file")
    printf '%s\n' "${text/"$3"/"$4"}" >"$file"
}

row_retrace() {
    local cold warm reused change target="at most 0.33x"
    case $name in
        lang-3.2) change=(WordUtils 'str == null' 'null == str') ;;
        codec-1.9) change=(Soundex '!(obj instanceof String)' 'obj instanceof String == false') ;;
        *) change=(Element 'childNodes == EmptyNodeList' 'EmptyNodeList == childNodes') target= ;;
    esac
    rm -rf edited && cp -r "$subject" edited
    bt-instrument edited >instrumented.jsonl
    cold=$(seconds trace)
    edit edited "${change[@]}"
    bt-instrument edited >instrumented.jsonl
    warm=$(seconds sh -c 'bt-trace <instrumented.jsonl >retraced.jsonl 2>said')
    reused=$(grep -o 'reused [0-9]* of [0-9]* tests' said || echo 'reused no tests')
    row "bt-trace after a one-line edit to \`${change[0]}\`" "$name" "$warm s, $reused" "its cold run, $cold s" \
        "$(ratio "$warm" "$cold")x" "$target"
}

# Both tools have run before the edit, which is uncommitted and makes some tests fail.
row_relocate() {
    local ours theirs folder
    rm -rf edited built && cp -r "$subject" edited
    git -C edited init -q && git -C edited add -A && git -C edited -c user.name=bt -c user.email= commit -qm 'The subject'
    edit edited OptionGroup 'option.getOpt() != null' 'option.getOpt() == null'
    cp -r edited built
    { bt locate edited && maven built test; } >>log 2>&1
    for folder in edited built; do
        git -C $folder checkout -q .
        edit $folder Util 'length > 1 &&' 'length > 9 &&'
    done
    ours=$(seconds bt locate edited)
    theirs=$(seconds maven built test)
    row "\`bt locate\` after one more edit" "$name" "$ours s" "\`mvn test\` after that edit, $theirs s" \
        "$(ratio "$ours" "$theirs")x" "at most 1x"
}
