# From the records about one bug, to one line of results.

# From the test records: the bug with the ids of those of its tests that do fail.
def reproduced($bug):
  {builds: (length > 0), faulty: $bug.faulty,
   failing: map(select(IN(.outcome; "failed", "timed_out", "crashed") and IN("\(.class)#\(.name)"; $bug.failing[])).id)};

def is_faulty($places):
  . as $statement
  | any($places[]; .file == $statement.file and $statement.line <= .line and .line <= $statement.end_line);

# Among equals, a reader meets the faulty statement halfway. It is null if none is ranked.
def rank(score):
  (map(select(.faulty) | score) | max) as $best
  | if $best == null then null
    else (map(select(score > $best)) | length) + ((map(select(score == $best)) | length) + 1) / 2 end;

# What a patch adds and removes, without the layout.
def change:
  [.diff | split("\n")[2:][] | select(test("^[+-]")) | gsub("\\s+"; " ") | {sign: .[:1], code: (.[1:] | ltrimstr(" ") | rtrimstr(" "))}]
  | map(select(.sign == "+").code) | join(" ");

def summary($name; $bug):
  . as $records
  | ($bug.faulty | map(split(":") | {file: (.[:-1] | join(":")), line: (.[-1] | tonumber)})) as $places
  | def seconds($step): first($records[] | select(.from == $step + ".time") | .user + .sys) // null;
  def of($type; $suite): $records | map(select(.type == $type and .suite == $suite));
  def ranked($suite): of("suspicion"; $suite) | map(.faulty = is_faulty($places));
  def patch($suite):
    of("repair"; $suite) | first
    | if .patch then {place: "\(.patch.file | sub(".*/"; "")):\(.patch.line)", change: (.patch | change), confidence: .assessment.confidence} else null end;
  {name: $name, builds: $bug.builds, fails: ($bug.failing != []),
   seconds: {trace: seconds("trace"), locate: seconds("locate"), formula: seconds("formula"), repair: seconds("repair")},
   rank: {ochiai: (ranked("original") | rank(.evidence.ochiai)),
          original: (ranked("original") | rank(.score)), refactored: (ranked("refactored") | rank(.score))},
   patch: {original: patch("original"), refactored: patch("refactored")}};
