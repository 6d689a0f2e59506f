"""Follows the constants through source code in any C-like language or Python, running none of it.

Text becomes tokens, brackets nest them, and one walk over them tracks what each name holds. A
`Listener` hears of the calls and structures on the way. What cannot be known is an `Unknown`,
which is an error only if some state turns out to depend on it.

The walk is one class in layers, each a file: operands, expressions, initialisers, calls,
statements, control.
"""
