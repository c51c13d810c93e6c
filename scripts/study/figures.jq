# Among equals, a reader meets the faulty line halfway.
def rank_of($fault):
  map(select(.file == $fault.file and .line <= $fault.line and $fault.line <= .end_line) | .rank + (.tied - 1) / 2) | min;

def squeezed: gsub("\\s"; "");

def patch_for($fault):
  .patch as $patch
  | if $patch == null then "none"
    elif any($patch.diff | split("\n")[]; squeezed == "+" + ($fault.healthy_line | squeezed)) then "same"
    else "other" end;

# From the records about one seeded fault, to one line of results.
def fault($fault):
  . as $records
  | def by_suite($type; f): [("original", "refactored") as $suite
      | {($suite): ($records | map(select(.type == $type and .suite == $suite)) | f)}] | add;
  map(select(.type == "test").outcome) as $outcomes
  | ($fault | {id, operator, in_condition})
    + {status: (if $outcomes == [] then "unnoticed" elif all($outcomes[]; . == "failed") then "noticed" else "hangs" end),
       rank: by_suite("suspicion"; rank_of($fault)),
       patch: by_suite("repair"; first | patch_for($fault))};

def table: map("| \(map(tostring) | join(" | ")) |") | join("\n");
def count(f): map(select(f)) | length;
def percent($whole): if $whole == 0 then "-" else "\(100 * . / $whole | round)%" end;
def median: sort | if length == 0 then "-" else (.[length / 2 | floor] + .[(length - 1) / 2 | floor]) / 2 end;
def mean: if length == 0 then "-" else 10 * add / length | round / 10 end;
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

def bug_row:
  . as [$name, $records]
  | ($records | map(select(.type == "repair"))) as $repairs
  | def code: "`\(gsub("\\|"; "\\|"))`";
  def answer: if .patch then .patch.after | code else "none: `\(.attempts | map(.stage) | unique | join("`, `"))`" end;
  first(($repairs[].patch | values), {}) as $patch
  | [$name, ($patch.before // "-" | code), ($repairs[] | answer), $patch.passed // "-", $patch.still_failing // "-"];

def noticed: map(select(.status == "noticed"));

def seeded_row:
  . as [$name, $faults]
  | $faults | [$name, length, count(.status == "unnoticed"), count(.status == "hangs"), (noticed | length, count(.in_condition))];

def repair_row:
  . as [$name, $all]
  | ($all | noticed | map(select(.in_condition).patch)) as $patches
  | def rate(f): arrow(. as $suite | $patches | count(.[$suite] | f) | "\(.) (\(percent($patches | length)))");
  def worth: {none: 0, other: 1, same: 2}[.];
  [$name, ($patches | length), rate(. != "none"), rate(. == "same"),
   ($patches | count((.refactored | worth) > (.original | worth)), count((.refactored | worth) < (.original | worth)))];

def rank_row:
  . as [$name, $all]
  | ($all | noticed | map(.rank)) as $every
  | ($every | map(select(.original and .refactored))) as $ranks
  | def both(f): arrow(. as $suite | $ranks | map(.[$suite]) | f);
  [$name, ($ranks | length), both(median), both(mean), both(count(. <= 1)), both(count(. <= 5)),
   ($ranks | count(.refactored < .original), count(.refactored == .original), count(.refactored > .original)),
   ($every | length) - ($ranks | length)];

def worse_rows:
  .[] as [$name, $all]
  | $all | noticed[]
  | select((.rank.refactored // infinite) > (.rank.original // infinite)
      or .patch.original != .patch.refactored and (.patch.original == "same" or .patch.refactored == "none"))
  | . as $fault
  | [$name, "`\(.id)`", arrow($fault.rank[.] // "-"), if .in_condition then arrow($fault.patch[.]) else "-" end];

def page($template; $machine):
  under("faults") as $faults
  | {
      machine: $machine,
      contracts: (under("contracts") | with_total | map(contracts_row) | table),
      bugs: (under("bugs") | map(bug_row) | table),
      seeded: ($faults | with_total | map(seeded_row) | table),
      repairs: ($faults | with_total | map(repair_row) | table),
      ranks: ($faults | with_total | map(rank_row) | table),
      worse: ([$faults | worse_rows] | table)
    } as $parts
  | $template | gsub("@(?<part>[a-z]+)@"; $parts[.part]);
