"""Mixed-integer linear programmes, written with Pyomo and solved by HiGHS."""
