"""How the page and its links choose among the ways to give a parameter."""

from solvers import Properties

DIRECT = "direct"
RELATIONS = Properties.relations
# These describe one immobile phase, and so are always given in the same way.
NONEQUILIBRIUM = ("equilibrium_fraction", "exchange")
# The key that chooses how each parameter is given.
FROM = {f"{role}_from": role for role in RELATIONS}
# To give one of these is to choose its relation. K_d is not among them, because links of format 1
# hold it without setting R.
CHOSEN_BY = {
    relation.inputs[0]: (role, word)
    for role, relations in RELATIONS.items()
    for word, relation in relations.items()
    if relation.inputs[0] != "distribution"
}
