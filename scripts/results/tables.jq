# The rows of one table of docs/results.md. Each input is a file named SUBJECT.FIGURE.json.
def grouped: tostring | sub("(?<=[0-9])(?=[0-9]{3}$)"; ",");
def share(whole): if whole > 0 then "\(. * 100 / whole | floor)%" else "no gain to keep" end;
def gain: .after.purely_covered - .before.purely_covered;
def beside($paper): "\(grouped) (\($paper | grouped))";

reduce inputs as $figures ($subjects[0];
    (input_filename | capture("(?<subject>[^/]*)\\.(?<figure>\\w+)\\.json$")) as $file | .[$file.subject][$file.figure] = $figures) |
to_entries[] | (.value.name // .key) as $name | .value |
if $table == "purity" then
    .chains.outside // empty |
    [$name, .before.tests, .after.tests, .before.executed, .before.purely_covered, .after.purely_covered]
elif $table == "agreement" then
    .chains.outside // empty | [$name, gain, .gain_by_probes, (.gain_by_probes as $all | gain | share($all)), (.lost | length)]
elif $table == "safety" then
    .chains // empty |
    [$name, .split, .left_whole, .fallbacks, (.maven.changed | length), .verdict.mutants, .verdict.differing]
elif $table == "lean" then
    select(.lean and .chains) |
    [$name, .chains.cuts, .lean.cuts, .chains.split, .lean.split, .chains.outside.after.purely_covered, .lean.seen]
elif $table == "ordinary" then
    select(.chains) | .chains.outside as $chains | ("standalone", "slice") as $form | .[$form] // empty |
    [$name, "`--\($form)`", .split, .left_whole, .chained, (.failing_when_shuffled | length), .seen,
        (.seen - $chains.before.purely_covered | share($chains | gain))]
elif $table == "requested" then
    (.loop, .condition) // empty | select(.) |
    [$name, "`\(.before.domain)`", .before.elements, .before.executed, .before.purely_covered, .after.purely_covered, .changed]
elif $table == "branches" then
    .branches // empty | [$name, "`\(.file)`", .lines, .conditions, .jacoco, .bt, .differing]
elif $table == "paper" then
    .paper as $paper | select($paper) | (.chains, .try) // empty | select(.) | $paper[.before.domain] as $theirs |
    [$name, "`\(.before.domain)`", (.before.executed | beside($theirs.executed)),
        (.before.purely_covered | beside($theirs.before)), (.after.purely_covered | beside($theirs.after))]
elif $table == "nested" then
    select(.nested and .chains) |
    [$name, .chains.before.purely_covered, .chains.after.purely_covered, .nested.after.purely_covered, .nested.changed]
elif $table == "projects" then
    .project // empty |
    [$name, .lines, .before.tests, .split, .fallbacks, .uncompared, .verdict.mutants,
        (if .verdict.equivalent then "equivalent" else "differs" end) + "; the build " + .build]
else
    error("there is no table \($table)")
end |
"| " + (map(if type == "number" then grouped else . end) | join(" | ")) + " |"
