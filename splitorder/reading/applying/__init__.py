"""Reading by a mapping. Nothing here guesses: what a mapping does not say stops the reading.

`matching` finds each table's mapping, and `rows` its cells. `extraction` makes order lines,
`verdicts` says which of them stand, `joining` and `merging` bring the files together, and
`assembling` turns the lines into orders.
"""
