; What each `return` gives. A test is pure on it if it always gets the same value there.
(return_statement (_) @value)
