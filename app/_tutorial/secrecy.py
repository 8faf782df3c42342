"""What must not stand before a graded problem's last answer, since students see all of that."""

import re
from pathlib import Path

from app._tutorial.body import Body, as_written
from app._tutorial.files import Fault
from app._tutorial.surroundings import flat
from app._words import quoted

_MOVE = "Move it after the last question, where the worked solution stays hidden."
_SOLUTION = re.compile(
    r"(?im)(?:^|[.(\[] ?)\W{0,6}(?:(?:the|worked|model|right|correct) ){0,3}"
    r"(?:solution|answer|key|feedback|explanation|result|working|lösung|antwort)s?"
    r"(?: (?:to |for )?(?:part |question |Q)?\(?\w\)?)?\s*(?:[:=–—]|- |\.?$|\. )"
    r"|\bans[.:] ?\S|\banswers? (?:is|are) \S*\d"
)
_HIDDEN_ELSEWHERE = re.compile(r"(?m)<!--|<details|<span hidden|%%|^\[[xX]\] ")
_HINT = re.compile(r"(?i)\W*(hint|tip|note)s?\b")


def check_graded(body: Body, path: Path) -> None:
    for token in body.asked():
        if found := _HIDDEN_ELSEWHERE.search(flat([token])):
            why = f"Students would see what stands at {quoted(found[0].strip())}. {_MOVE}"
            raise Fault(path, token.meta["line"], why)
    for question in body.questions:
        for token in (*question.tail, *question.hint, *question.between):
            text = flat([token], "\n").strip()
            is_unsaid = token in question.hint and not _HINT.match(text)
            if _SOLUTION.search(text) or is_unsaid or (token in question.tail and "=" in text):
                keep = " If it is for them, start its line with “Hint:”." * is_unsaid
                why = f"Students would see {quoted(as_written(text, body.numbers))}. {_MOVE}{keep}"
                raise Fault(path, token.meta["line"], why)
