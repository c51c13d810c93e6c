# The figures that bt's own stream gives.
[inputs | select(.type | IN("trace", "test", "scope", "method", "signature", "element") | not) | del(.diff)] |
group_by(.type) | map({(.[0].type): .}) | add |
def noticed(kinds): [.notice[]? | select(.kind | IN(kinds))] | length;
{
    before: .purity[0], after: .purity[-1], verdict: .verdict[-1], build: .comparison[-1].build,
    split: .emitted | length,
    fragments: [.emitted[]?.fragments[]] | length,
    chained: [.emitted[]? | select(.standalone != true)] | length,
    cuts: [.plan[]? | .cuts[], .nested[]?] | length,
    left_whole: .left_whole | length,
    fallbacks: noticed("unprobed", "restored"),
    flaky: noticed("flaky"),
    uncompared: .uncompared | length,
    changed: .difference | length
}
