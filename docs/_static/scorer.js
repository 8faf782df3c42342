// Sphinx's own weights for a search, except that the fields of classes come after the pages.
var Scorer = {
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
  score: ([, , , description, score]) => (description?.startsWith("Python attribute") ? 1 : score),
};
