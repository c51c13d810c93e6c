; The class of what each `throw` throws.
((throw_statement (_) @value)
 (#set! coarsen "class"))
