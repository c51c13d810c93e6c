# Adds to the summary of a stream what Maven and JaCoCo said of both suites.
def set: map({(.): true}) | add // {};
def impure: to_entries[] | select(.value == "impure").key;

[inputs | select(.type | IN("element", "signature"))] | group_by(.type) |
map({(.[0].type): .}) | add |
($before[0].ifs | set) as $seen |
(.element | map({(.id): "\(.file | sub(".*src/main/java/"; "")):\(.line)"}) | add) as $line |
# Of the `if`s that JaCoCo can judge, those that probes find impure in a test, and in a single statement.
def spoilt(ids): [ids | $line[.] | select($seen[.])] | unique | length;
spoilt(.signature[] | [.constituents[].elements | to_entries[]] | group_by(.key)[] |
    select(any(.value == "impure") or (map(.value) | unique | length > 1))[0].key) as $by_tests |
spoilt(.signature[].constituents[].elements | impure) as $by_statements |
($after[0].lines | set) as $kept |
$summary + {
    maven: $maven,
    outside: {
        before: ($before[0] | del(.ifs, .lines)), after: ($after[0] | del(.ifs, .lines)),
        lost: [$before[0].lines[] | select($kept[.] | not)],
        gain_by_probes: ($by_tests - $by_statements)
    }
}
