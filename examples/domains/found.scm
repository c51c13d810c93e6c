; Whether a search or a comparison gives a negative number, zero or a positive one.
((method_invocation name: (identifier) @name) @value
 (#match? @name "^(indexOf|lastIndexOf|compare|compareTo)$")
 (#set! coarsen "sign"))
