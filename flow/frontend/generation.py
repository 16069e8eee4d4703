"""The step that writes the RTL and its constraints."""

import json
from pathlib import Path

import polar
import rtl_gen
from flow.tools.step import Step


class GenerateStep(Step):
    """The constraints stay out of `rtl`, so that another clock does not redo the steps that read that."""

    def execute(self, folder: Path, threads: int) -> None:
        settings, outputs = dict(self.settings), folder / "outputs"
        spec, top = polar.DecoderSpec.from_dict(settings.pop("spec")), settings.pop("top")
        times = settings.pop("period_ns"), settings.pop("io_delay_ns")
        rtl_gen.write_constraints(outputs, top, *times, settings["latches"])
        decoder = json.loads(rtl_gen.generate(spec, outputs / "rtl", name=top, **settings).read_bytes())
        self.write_metrics(folder, {name: decoder[name] for name in ("latency_cycles", "register_bits")})
