"""The `cluster` section of a design, a sweep or a suite."""

import re
from typing import Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from flow.config.setting import setting
from polarflow_io.documents import Invalid, Section

_BATCH_KEYS = ("queue", "account", "walltime", "resubmits", "python", "prologue", "directives")


class ClusterSettings(Section):
    kind: Literal["local", "slurm", "lsf", "sge"] = setting("Where the workers run.", default="local")
    workers: int = setting("Workers to start. A batch job holds one.", default=1, ge=1, le=1000)
    cores: int | None = setting(
        "Cores of each worker. Required for a batch system; by default a share of this machine's.",
        default=None,
        ge=1,
        le=1024,
    )
    memory_gb: float | None = setting(
        "Memory of each worker. Required for a batch system; by default a share of this machine's.",
        unit="GB",
        default=None,
        ge=0.1,
        le=100_000,
    )
    host: str | None = setting(
        "The address of this machine on which the scheduler listens. Loopback by default.", default=None
    )
    interface: str | None = setting(
        "The network interface of the scheduler and the workers, such as `ib0`, in place of `host`.",
        default=None,
    )
    queue: str | None = setting("The queue or partition.", default=None)
    account: str | None = setting("The account or project to charge.", default=None)
    walltime: str = setting("Time limit of a job, as `HH:MM:SS`.", default="04:00:00")
    resubmits: int = setting(
        "How often each job is replaced when it dies or reaches its time limit.", default=2, ge=0, le=1000
    )
    python: str | None = setting("The workers' Python. By default the one that runs `sc`.", default=None)
    prologue: tuple[str, ...] = setting(
        "Shell lines that a job runs first, such as `module load`.", default=()
    )
    directives: tuple[str, ...] = setting("More options for the job script's header.", default=())

    @field_validator("host", "interface", "queue", "account")
    @classmethod
    def _is_one_word(cls, text: str | None) -> str | None:
        # These go unquoted into a job script.
        if text is not None and not re.fullmatch(r"\w[\w.:,@+/-]*", text, re.ASCII):
            raise ValueError(f"must be one word of letters, digits and . : , @ + / - _, got {text!r}")
        return text

    @field_validator("walltime")
    @classmethod
    def _is_a_time(cls, text: str) -> str:
        if not re.fullmatch(r"[0-9]{1,4}:[0-5][0-9]:[0-5][0-9]", text) or not text.strip("0:"):
            raise ValueError(f"must be a time as HH:MM:SS, such as 04:00:00, got {text!r}")
        return text

    @field_validator(*_BATCH_KEYS)
    @classmethod
    def _needs_a_batch_system(cls, value: Any, info: ValidationInfo) -> Any:
        if info.data.get("kind") == "local" and value != cls.model_fields[str(info.field_name)].default:
            raise ValueError("applies to a batch system only; set cluster.kind to slurm, lsf or sge")
        return value

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.host and self.interface:
            raise Invalid("interface", "cannot be given together with host; keep one of them")
        if self.kind == "local":
            return self
        missing = [key for key in ("cores", "memory_gb") if getattr(self, key) is None]
        if not (self.host or self.interface):
            missing.append("host or interface (where other machines reach the scheduler)")
        if missing:
            raise ValueError(f"of kind {self.kind} also needs {', '.join(missing)}")
        return self
