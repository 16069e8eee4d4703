"""A task for each kind of step. A manifest names a task's class, so each is a name of this module."""

from typing import Any

from flow.sc.task import StepTask
from flow.steps.order import KINDS

TASKS: dict[type, Any] = {
    kind: type(f"{kind.__name__}Task", (StepTask,), {"kind": kind, "__module__": __name__}) for kind in KINDS
}
globals().update({task.__name__: task for task in TASKS.values()})
