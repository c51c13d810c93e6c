# The figures of one run, from its stream and from what Maven and JaCoCo said of both suites.
def set: map({(.): true}) | add // {};
def impure: to_entries[] | select(.value == "impure").key;

[inputs | select(.type | IN("trace", "test", "scope", "method", "mutant") | not) | del(.diff)] | group_by(.type) |
map({(.[0].type): .}) | add |
($before[0].ifs | set) as $seen |
(.element | map({(.id): "\(.file | sub(".*src/main/java/"; "")):\(.line)"}) | add) as $line |
# Of the `if`s that JaCoCo can judge, those that probes find impure in a test, and in a single statement.
def spoilt(ids): [ids | $line[.] | select($seen[.])] | unique | length;
spoilt(.signature[] | [.constituents[].elements | to_entries[]] | group_by(.key)[] |
    select(any(.value == "impure") or (map(.value) | unique | length > 1))[0].key) as $by_tests |
spoilt(.signature[].constituents[].elements | impure) as $by_statements |
{
    subject: $subject, depth: $depth, domain: .purity[0].domain,
    before: .purity[0], after: .purity[-1], verdict: .verdict[-1], maven: $maven,
    made: [.plan[]? | .cuts[], .nested[]?] | length,
    declined: [.plan[]?.declined[]?] | length,
    left_whole: .left_whole | length,
    fallbacks: [.notice[]? | select(.kind == "unprobed" or .kind == "restored")] | length,
    flaky: [.notice[]? | select(.kind == "flaky").subject],
    changed: [.difference[]?.test],
    outside: ($after[0] | if . == null then null else (.lines | set) as $kept | {
        before: ($before[0] | del(.ifs, .lines)), after: del(.ifs, .lines),
        lost: [$before[0].lines[] | select($kept[.] | not)],
        gain_by_probes: ($by_tests - $by_statements)
    } end)
}
