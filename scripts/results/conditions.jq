# Holds the outcomes that bt saw for the conditions of the file $file against the branches that JaCoCo saw.
# The input is a trace. Each of $lines is [line, missed, covered].
reduce inputs as $record ({line: {}, values: {}};
    if $record.type == "element" and $record.domain == "condition" and ($record.file | endswith("/" + $file)) then
        .line[$record.id] = $record.line
    elif $record.type == "trace" then
        reduce ($record.constituents[].elements | to_entries[]) as $taken (.;
            if .line[$taken.key] then .values[$taken.key] |= (. + $taken.value | unique) else . end)
    else . end) |
.values as $values | (.line | to_entries | group_by(.value) | map({(.[0].value | tostring): map(.key)}) | add) as $on |
# A line can be compared if its conditions account for all its branches.
[$lines[] | . as [$line, $missed, $covered] | ($on[$line | tostring] // []) |
    select(length > 0 and 2 * length == $missed + $covered) |
    {conditions: length, jacoco: $covered, bt: (map($values[.] | length) | add)}] |
{file: $file, lines: length, conditions: (map(.conditions) | add), jacoco: (map(.jacoco) | add), bt: (map(.bt) | add),
    differing: map(select(.jacoco != .bt)) | length}
