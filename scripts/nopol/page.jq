# Fills in page.md, where @NAME@ stands for a figure or for the rows of a table. Each input is one run of Nopol.
def code: "`\(gsub("\\|"; "\\|"))`";
def rows: map("| \(map(tostring) | join(" | ")) |") | join("\n");
def synthesiser: {smt: "SMT", dynamoth: "Dynamoth"}[.synthesiser];
def of($kind): map(select(.case.kind == $kind));
def count_faults(test): map(select(test).case.name) | unique | length;
def size($suite): map(select(.suite == $suite).tests) | [min, max] | unique | map(tostring) | join(" to ");
def before_and_after(figure): [("original", "sliced") as $suite | map(select(.suite == $suite)) | figure | tostring] | join(" → ");

# The runs of each fault, with the faults in the order of their list.
def by_fault($list): . as $runs | $list[] as $it |
    $runs | map(select(.case | [.name, .line] == [$it.name, $it.line] or (.file and [.file, .line] == [$it.file, $it.line])));

# Nopol writes each name with its package, and each field with its class.
def condition: .patch.condition | gsub("\\b(org|java)(\\.[a-z]\\w*)*\\.(?=[A-Z])"; "") | gsub("\\b[A-Z]\\w*\\.this\\."; "");
def place: "\(.patch.class | sub(".*\\."; "")):\(.patch.line)";
def is_at_fault: place == "\(.case.class // (.case.name | sub("-.*"; ""))):\(.case.line)";
def judgement: [.case.name, place, condition] as $key | first($judgements[] | select([.fault, .place, .patch] == $key)) // null;
def is_right: .patch and judgement.right;
def verdict: judgement | if . == null then "not judged" elif .right then "yes" else "no: \(.why)" end;
def patch: (condition | code) + (if is_at_fault then "" else " at \(place)" end);
def ending: {PATCH: "**patch**", NO_ANGELIC_VALUE: "no value", NO_SYNTHESIS: "no condition", TIMEOUT: "out of time"}[.status];
def run($suite; $synthesiser): first(.[] | select(.suite == $suite and .synthesiser == $synthesiser));

def totals: [
    (["small", "Small cases"], ["lang", "Bugs of Commons Lang"], ["seeded", "Seeded faults"]) as [$kind, $title] | of($kind) |
    [$title, count_faults(true), (
        (map(select(.synthesiser == "smt")), map(select(.synthesiser == "dynamoth")), .) | before_and_after(count_faults(.patch))),
        before_and_after(count_faults(is_right))]];

def patches($list): [
    by_fault($list) as $runs | ("smt", "dynamoth") as $synthesiser | $runs | run("sliced"; $synthesiser) |
    [.case.name, (.case.faulty | code), (.case.right | code), synthesiser,
        ($runs | run("original"; $synthesiser) | if .patch then "\(patch); right: \(verdict)" else ending end),
        if .patch then patch, verdict else ending, "" end]];

def endings($list): [
    by_fault($list) |
    [.[0].case.name, before_and_after(.[0].failing),
        (("smt", "dynamoth") as $synthesiser | before_and_after(map(select(.synthesiser == $synthesiser))[0] | ending))]];

# A patch that several runs found has one row.
def seeded_patches($list): [
    by_fault($list) | map(select(.patch)) | group_by(patch)[] | . as $runs | .[0] |
    [.case.name, (.case.right | code), patch,
        ($runs | group_by(.synthesiser) | map("\(.[0] | synthesiser), \(map(.suite) | sort | join(" and "))") | join("; ")), verdict]];

($faults | map(select(.fate == "drawn"))) as $drawn |
[inputs] | (4 * ($small + $lang + $drawn | length)) as $wanted |
if length != $wanted then "page: there are \(length) of \($wanted) runs; let scripts/nopol/measure finish\n" | halt_error(2)
elif (of("seeded") | map(.case.limit) | unique | length) > 1 then "page: the runs had different limits; measure into a new folder\n" | halt_error(2)
else . end |
{
    totals: (totals | rows),
    small: (patches($small) | rows),
    lang: (patches($lang) | rows),
    endings: (endings($drawn) | rows),
    seeded: (seeded_patches($drawn) | rows),
    revisions: ($lang | map(.revision) | join(", ")),
    drawn: ($drawn | length),
    passed_over: (($faults | length) - ($drawn | length)),
    patches: (map(select(.patch)) | length),
    passing: (map(select(.passes_original)) | length),
    seeded_runs: (of("seeded") | length / 2),
    out_of_time: (of("seeded") | before_and_after(map(select(.status == "TIMEOUT")) | length)),
    original_tests: (of("seeded") | size("original")),
    sliced_tests: (of("seeded") | size("sliced")),
    limit: (of("lang")[0].case.limit),
    seeded_limit: (of("seeded")[0].case.limit),
    $machine
} as $values |
$template | gsub("@(?<name>\\w+)@"; $values[.name] // error("page.md names no figure: \(.name)") | tostring)
