# Uncommitted changes with one breaking edit: drawing them, and reading how they were ranked.
include "bugs";

def edits: split("\n") | map(select(. != "") | split("\t") | {file: .[0], line: (.[1] | tonumber), before: .[2], after: .[3]});
def one_for_each_line: to_entries | unique_by(.value | [.file, .line]) | sort_by(.key) | map(.value);

# Each case has a faulty edit and three to eight harmless ones. Half of those are in the faulty file, if it has so many.
def draw($faulty; $harmless):
  ($harmless | edits | one_for_each_line) as $all
  | $faulty | edits | one_for_each_line | .[:100] | to_entries[]
  | .value as $fault
  | (3 + .key % 6) as $count
  | (8 * .key % ($all | length)) as $start
  | ($all[$start:] + $all[:$start]) as $turned
  | ($turned | map(select(.file == $fault.file and .line != $fault.line))[:$count / 2 | floor]) as $near
  | {fault: $fault, harmless: ($near + ($turned | map(select(.file != $fault.file))))[:$count]};

# From the suspicions of one case to the rank of its breaking line.
def ranks($case):
  map(select(.type == "suspicion") | .faulty = is_faulty([$case.fault]))
  | {bt: rank(.score), ochiai: (map(select(is_faulty([$case.fault] + $case.harmless))) | rank(.evidence.ochiai))};
