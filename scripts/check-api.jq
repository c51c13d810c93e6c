# From rustdoc's JSON of all crates, one line for each thing that a program may rely on.

# A type or signature without ids, names of parameters, or the paths by which its source names things.
def shape:
    walk(if type == "object" then
        del(.id, .value, .expr, .const, .has_body) | (.path | strings) |= sub(".*::"; "") | (.inputs | arrays)[] |= (.[1]? // .)
    else . end) | tojson;

def is_exhaustive: .attrs | tojson | contains("non_exhaustive") | not;

# The input is an item of $crate, which programs call $path.
def promises($crates; $crate; $path):
    def item: $crate.index[tostring] // empty;
    def members($ids): $ids[] | item | promises($crates; $crate; "\($path)::\(.name)");
    def names($ids): [$ids[] | item.name] | sort | join(", ");
    def implementations:
        .impls[] | item.inner.impl | select(.blanket_impl == null and (.is_negative | not)) |
        if .trait then "\($path) implements \(.trait | shape)" else members(.items) end;
    def exported:
        .inner.use as $use |
        if $use == null then promises($crates; $crate; "\($path)::\(.name)")
        else
            (($use.id | item | [$crate, .]) // ($crate.paths[$use.id | tostring].path as $foreign |
                $crates[] as $other | $other.paths | to_entries[] | select(.value.crate_id == 0 and .value.path == $foreign) |
                [$other, $other.index[.key]])) as [$home, $target] |
            $target | promises($crates; $home; if $use.is_glob then $path else "\($path)::\($use.name)" end)
        end;
    is_exhaustive as $is_exhaustive | .inner |
    if .module then .module.items[] | item | exported
    elif .struct then
        .struct | "struct \($path) \(.generics | shape)", implementations,
        (.kind.plain? // empty | members(.fields),
            (select($is_exhaustive and (.has_stripped_fields | not)) | "\($path) has just the fields \(names(.fields))")),
        (.kind.tuple? // empty | members(map(values)))
    elif .enum then
        .enum | "enum \($path)", implementations, members(.variants),
        (select($is_exhaustive) | "\($path) has just the variants \(names(.variants))")
    elif .variant then
        (.variant.kind | .tuple? // .struct?.fields // []) as $fields | "\($path) has \(names($fields))", members($fields)
    elif .trait then "trait \($path) has \(names(.trait.items))", members(.trait.items)
    elif .function.sig.output.impl_trait? then
        # A result may gain traits, so each is a promise of its own.
        .function.sig.output.impl_trait[] as $bound | .function.sig.output.impl_trait = [$bound] | "\($path): \(shape)"
    elif .macro then "macro \($path)"
    else "\($path): \(shape)"
    end;

. as $crates | .[] as $crate | $crate.index[$crate.root | tostring] | promises($crates; $crate; .name)
