# The tables of the results page.

def table: map("| \(map(tostring) | join(" | ")) |") | join("\n");
def count(f): map(select(f)) | length;
def percent($whole): if $whole == 0 then "-" else "\(100 * . / $whole | round)%" end;
def median: sort | if length == 0 then "-" else (.[length / 2 | floor] + .[(length - 1) / 2 | floor]) / 2 end;
def arrow(f): "\("original" | f) → \("refactored" | f)";

# The records of one folder, as [name, records] for each file or subfolder in it.
def under($folder):
  map(select(.from | startswith($folder + "/")) | .name = (.from | split("/")[1] | rtrimstr(".jsonl")))
  | group_by(.name) | map([.[0].name, .]);

def with_total: . + [["all", map(.[1][])]];

# Independent, dependent and unknown in the paper's table, before and after.
def papers_contracts: {
  "codec-1.9": [[8, 0, 2], [10, 0, 0]],
  "jbehave-core": [[7, 2, 33], [8, 2, 32]],
  "lang-3.2": [[23, 5, 22], [37, 6, 7]],
  "shindig-gadgets": [[30, 12, 38], [31, 13, 36]],
  "spojo-1.0.6": [[1, 0, 0], [1, 0, 0]]
};

def contracts_row:
  . as [$name, $records]
  | def both(f): arrow(. as $suite | $records | count(.suite == $suite and f));
  def cell($column; f):
    both(f) + (papers_contracts[$name] | if . then " (\(.[0][$column]) → \(.[1][$column]))" else "" end);
  [$name, cell(0; .verdict == "independent"), cell(1; .verdict == "dependent"), cell(2; .verdict == "unknown"),
   both(.pure == 0), both(.resilience == "resilient"), ($records | count(.kind == "flaky"))];

def tenths: if type == "number" then 10 * . | round / 10 else . end;
def shortened: if length > 150 then .[:150] + " …" else . end;
def code: "`\(gsub("\\|"; "\\|"))`";

# A bug's name is that of its project, a hyphen and a number.
def in_order: sort_by(.name | split("-") | [.[0], (.[-1] | tonumber? // .)]);
def by_project: group_by(.name | split("-")[0]) | map([(.[0].name | split("-")[0]), .]) | with_total;
def names: if length == 0 then "none" else map(.name) | join(", ") end;

# A bug without a rank is a miss.
def rank_row:
  . as [$name, $bugs]
  | def within($limit): [("ochiai", "original", "refactored") as $way | $bugs | count((.rank[$way] // infinite) <= $limit)] | join(" → ");
  [$name, ($bugs | length), within(1), within(5), within(10), ($bugs | count(.rank.refactored == null))];

def splitting:
  map(.rank | map_values(. // infinite))
  | "better for \(count(.refactored < .original)) bugs, the same for \(count(.refactored == .original)) and worse for \(count(.refactored > .original))";

def time_row($command; $step):
  map(.seconds | select(.[$step]) | .trace + .[$step]) | [$command, length, (median | tenths), (max // "-" | tenths)];

def time_rows:
  [time_row("`bt locate --formula ochiai`"; "formula"), time_row("`bt locate --suite both`"; "locate"),
   time_row("`bt repair --suite both`"; "repair")];

# A judgement holds only for the very patch that was judged.
def verdict($bug; $judgements):
  if . == null then "none"
  else $judgements[$bug].patches["\(.place) \(.change)"] | if . == null then "not judged" elif . then "right" else "wrong" end end;

def repair_row($judgements):
  . as [$name, $bugs]
  | def patches(f): arrow(. as $suite | $bugs | count(.name as $bug | .patch[$suite] | . != null and (.verdict = verdict($bug; $judgements) | f)));
  [$name, ($bugs | length), patches(true), patches(.verdict == "right"),
   (("high", "medium") as $level | patches(.confidence == $level), patches(.confidence == $level and .verdict == "right"))];

def changes_row:
  . as [$name, $cases]
  | def first_by($way): $cases | count(.[$way] == 1);
  [$name, ($cases | count(.passed_over | not)), first_by("bt"), first_by("ochiai"), ($cases | count(.passed_over))];

def patch_rows($judgements):
  .[] | .name as $bug
  | if .patch.original == .patch.refactored then {both: .patch.original} else .patch end
  | to_entries[] | select(.value)
  | [$bug, .key, (.value | "\(.place): \(.change | shortened | code)", .confidence), $judgements[$bug].fix // "-", (.value | verdict($bug; $judgements))];

def page($template; $machine; $all; $judgements):
  ($all | map(select(.name | startswith("Paper-")))) as $papers
  | ($all - $papers | in_order) as $all
  | ($all | map(select(.seconds.locate))) as $located
  | ($all | map(select(.seconds.repair))) as $repaired
  | {
      machine: $machine,
      contracts: (under("contracts") | with_total | map(contracts_row) | table),
      changes: (under("changes") | with_total | map(changes_row) | table),
      bugs: ($all | length | tostring),
      unbuilt: ($all | map(select(.builds | not)) | names),
      passing: ($all | map(select(.builds and (.fails | not))) | names),
      ranks: ($located | by_project | map(rank_row) | table),
      splitting: ($located | splitting),
      repairs: ($repaired | by_project | map(repair_row($judgements)) | table),
      patches: ([$repaired | patch_rows($judgements)] | table),
      papers: ([$papers | patch_rows($judgements)] | table),
      times: ($all | time_rows | table)
    } as $parts
  | reduce ($parts | to_entries[]) as $part ($template; split("@\($part.key)@") | join($part.value));
