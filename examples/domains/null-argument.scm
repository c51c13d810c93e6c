; Whether each variable that is passed to a method or a constructor is null.
((argument_list (identifier) @value)
 (#set! coarsen "null"))
