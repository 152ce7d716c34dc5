"""A group's answer in parts, so that what several groups share is said once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cadencia._answer import Answer
from cadencia._sentences import say
from cadencia.advice._protection.groups import ItemGroup
from cadencia.advice._protection.wording.phrases import ask_for, months_text


@dataclass(frozen=True, kw_only=True)
class GroupAnswer:
    """Empty sentences are left out. A general one has no number of this group's in it."""

    group: ItemGroup
    headline: str
    table: Sequence[Sequence[str]] = ()
    caveats: Sequence[str] = ()
    steps: Sequence[str] = ()
    general_caveats: Sequence[str] = ()
    general_steps: Sequence[str] = ()
    #: The terms to ask for, as the user writes them.
    missing: Sequence[str] = ()

    def whole(self) -> Answer:
        """The answer that stands alone."""
        caveats = _paragraphs(self.caveats, self.general_caveats)
        step = _joined([ask_for(self.missing), *self.steps, *self.general_steps])
        return Answer(
            self.group.title, self.headline, self.table, caveats, step or _continue_recording()
        )

    def own_part(self) -> Answer:
        """The answer without what is general."""
        caveats, step = _paragraphs(self.caveats), _joined(self.steps)
        return Answer(self.group.title, self.headline, self.table, caveats, step)

    def paragraph(self) -> str:
        """The answer and the group's remarks on one line, which a cell or any width can hold."""
        answer = self.whole()
        words = [f"{answer.subject}:", answer.headline]
        for name, *cells in answer.table[1:]:
            pairs = zip(cells, answer.table[0][1:], strict=True)
            listed = "; ".join(f"{cell} ({head})" for cell, head in pairs if cell)
            words.append(f"{name[0].upper()}{name[1:]}: {listed}.")
        return " ".join([*words, *answer.caveats, answer.next_step, *self.group.remarks])


def with_shared_part(groups: Sequence[GroupAnswer]) -> list[Answer]:
    """Each group's own answer, and then one with what is general."""
    caveats = _distinct(each.general_caveats for each in groups)
    if len(groups) == 1 or not caveats:
        return [each.whole() for each in groups]
    missing = _distinct(each.missing for each in groups)
    step = _joined([ask_for(missing), *_distinct(each.general_steps for each in groups)])
    general = Answer(
        say("All groups"), caveats[0], [], _paragraphs(caveats[1:]), step or _continue_recording()
    )
    return [*(each.own_part() for each in groups), general]


def no_estimate(group: ItemGroup, reason: str) -> GroupAnswer:
    """The answer for a group whose records give no estimate."""
    headline = say("The records do not have enough evidence.")
    if group.today is not None:
        today = months_text(group.today)
        headline = say(
            "The records do not have enough evidence, so keep today's {today}.", today=today
        )
    return GroupAnswer(group=group, headline=headline, steps=[reason])


def _distinct(lists: Iterable[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(text for texts in lists for text in texts if text))


def _joined(sentences: Sequence[str]) -> str:
    return " ".join(filter(None, sentences))


def _paragraphs(*parts: Sequence[str]) -> list[str]:
    return [_joined(sentences) for sentences in parts if any(sentences)]


def _continue_recording() -> str:
    return say("Continue recording, and repeat the analysis after the next round of tests.")
