"""Power straight from the tables of a kit's own Liberty files, in SI units.

It shares Liberty's grammar with the power step, and no more. A cell's states and what a change does in each
come from the simulator's models, which are held to Icarus. A state is one of the model's vectors.
"""

import re
from functools import cache

import numpy as np

from pdk_configs.liberty.syntax import parse_group
from verification.gates.models import OUTPUT_BITS, build_model

PREFIXES = {"": 1, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
EDGES = ("fall", "rise")


def unit(text):
    number, prefix = re.fullmatch(r"([\d.]+)([munpf]?)[svwf]", text.lower()).groups()
    return float(number) * PREFIXES[prefix]


def numbers(rows):
    return np.array(re.findall(r"[-+.\deE]+", " ".join(rows)), float)


def along(points, values, at):
    """Linear in the first axis, and beyond its ends too."""
    i = np.clip(np.searchsorted(points, at), 1, len(points) - 1)
    return values[i - 1] + (values[i] - values[i - 1]) * (at - points[i - 1]) / (points[i] - points[i - 1])


class CellTables:
    def __init__(self, library, name):
        source, cell = library.sources[name], library.cells[name]
        self.header, self.group = source.header, parse_group(source.text, source.start)
        self.farad = unit("".join(self.header.lists["capacitive_load_unit"]))
        self.pins = {name: pin for pin in self.group.children("pin") for name in pin.names}
        self.model = model = build_model(cell)
        self.vectors = np.arange(model.steps.shape[1])
        self.settled, outputs = divmod(model.steps[-1], 1 << OUTPUT_BITS)
        self.levels = {pin: self.settled >> i & 1 > 0 for i, pin in enumerate(model.inputs)}
        self.levels |= {pin: outputs >> o & 1 > 0 for o, pin in enumerate(model.outputs)}
        stored = self.settled >> len(model.inputs) > 0
        self.levels |= {pin.name: stored for pin in cell.pins.values() if pin.internal_node}
        for storage in cell.storage:
            self.levels |= {storage.state: stored, storage.inverted_state: ~stored}
        self.inverts = model.has_state and self.levels[model.outputs[0]][~stored].any()
        self.holds, self.choice, self.axes = cache(self.holds), cache(self.choice), cache(self.axes)
        self.leakage_w = self._leakage() * unit(self.header.attributes["leakage_power_unit"])

    def holds(self, when):
        python = re.sub(r"(\w+)'", r"!\1", when).translate(str.maketrans("!*+", "~&|"))
        return eval(re.sub(r"(?<=[\w)])\s+(?=[\w(~])", "&", python), {}, self.levels)

    def pick(self, groups):
        """For each supply pin, the index of the group that applies in each state, or -1."""
        picks = {}
        for index, group in sorted(enumerate(groups), key=lambda each: "when" not in each[1].attributes):
            chosen = picks.setdefault(group.attributes.get("related_pg_pin"), np.full(len(self.vectors), -1))
            when = group.attributes.get("when")
            chosen[(chosen < 0) & (self.holds(when) if when else True)] = index
        return list(picks.values())

    def _leakage(self):
        groups = self.group.children("leakage_power")
        values = np.array([*(float(group.attributes["value"]) for group in groups), 0])
        picks = np.array(self.pick(groups), int).reshape(-1, len(self.vectors))
        default = self.header.attributes.get("default_cell_leakage_power", 0)
        otherwise = float(self.group.attributes.get("cell_leakage_power", default))
        return np.where((picks < 0).all(axis=0), otherwise, values[picks].sum(axis=0))

    def choice(self, pin, rises, cause):
        kinds = (f"{EDGES[rises]}_power", "power")
        groups = [
            group
            for group in self.pins[pin].children("internal_power")
            if group.children(*kinds) and cause in group.attributes.get("related_pin", cause).split()
        ]
        return [group.children(*kinds)[0] for group in groups], self.pick(groups)

    def axes(self, pin, rises, cause, index):
        table = self.choice(pin, rises, cause)[0][index]
        axes = []
        for template in self.header.children("power_lut_template"):
            for i in (1, 2):
                if template.names == table.names and (variable := template.attributes.get(f"variable_{i}")):
                    scale = (
                        unit(self.header.attributes["time_unit"]) if "transition" in variable else self.farad
                    )
                    axes.append((variable, scale * numbers((template.lists | table.lists)[f"index_{i}"])))
        joule = self.farad * unit(self.header.attributes.get("voltage_unit", "1V")) ** 2
        return axes, joule * numbers(table.lists["values"]).reshape([len(points) for _, points in axes])

    def energies(self, pin, rises, cause, slew_s, load_f):
        """For each supply pin, the energy of an edge from each state, or NaN where no table has one."""
        tables, picks = self.choice(pin, rises, cause)
        joules = np.full(len(tables) + 1, np.nan)
        for index in range(len(tables)):
            axes, values = self.axes(pin, rises, cause, index)
            for variable, points in axes:
                values = along(points, values, slew_s if "transition" in variable else load_f)
            joules[index] = values
        return [joules[chosen] for chosen in picks]

    def capacitance_f(self, pin, rises):
        group = self.pins[pin]
        plain = group.attributes.get(f"{EDGES[rises]}_capacitance", group.attributes.get("capacitance", 0))
        return self.farad * float(group.lists.get(f"{EDGES[rises]}_capacitance_range", [plain])[-1])

    def from_counts(self, duty, rate, slews_s, loads_f, seen):
        """Internal power and leakage, if the inputs and the stored bit are independent of each other.

        But `seen` may have, for an input and an edge, how often it came in each of some conditions.
        """
        model, vectors = self.model, self.vectors
        highs = [duty[pin] for pin in model.inputs]
        highs += [abs(self.inverts - duty[model.outputs[0]])] if model.has_state else []
        odds = np.reshape(
            [np.where(vectors >> i & 1, p, 1 - p) for i, p in enumerate(highs)], (-1, len(vectors))
        )
        internal, shares = 0, {}
        for i, cause in enumerate(model.inputs):
            after = model.steps[i, self.settled ^ 1 << i]
            for rises in (0, 1):
                often = rate[cause] / 2 * np.delete(odds, i, 0).prod(axis=0) * (vectors >> i & 1 != rises)
                slew = slews_s[cause][rises]
                counted = often
                if counts := seen.get((model.name, cause, EDGES[rises])):
                    counted = sum(n * self.holds(when) / self.holds(when).sum() for when, n in counts)
                    counted = counted * rate[cause] / 2 / counted.sum()
                for each in self.energies(cause, rises, cause, slew, 0):
                    internal += np.nansum(counted * each)
                for o, pin in enumerate(model.outputs):
                    for to in (0, 1):
                        moves = often * (self.levels[pin] != to) * (after >> o & 1 == to)
                        for supply, each in enumerate(self.energies(pin, to, cause, slew, loads_f[pin])):
                            sums = np.array([np.nansum(moves * each), moves[~np.isnan(each)].sum()])
                            shares[pin, to, supply] = shares.get((pin, to, supply), 0) + sums
        internal += sum(
            rate[pin] / 2 * total / count for (pin, *_), (total, count) in shares.items() if count
        )
        return internal, (odds.prod(axis=0) * self.leakage_w).sum()

    def from_changes(self, start, changes, slews_s, loads_f):
        """Internal energy, with each change priced in the very state in which it happened."""
        model = self.model

        @cache
        def price(pin, rises, cause, cause_rises):
            each = self.energies(pin, rises, cause, slews_s[cause][cause_rises], loads_f.get(pin, 0))
            return np.nansum([np.zeros(len(self.vectors)), *each], axis=0)

        vector = sum(start[pin] << i for i, pin in enumerate(model.inputs))
        if model.has_state:
            vector |= int(start[model.outputs[0]] != self.inverts) << len(model.inputs)
        vector, outputs = divmod(int(model.steps[-1, vector]), 1 << OUTPUT_BITS)
        joules, due = 0, {}
        for pin, level in changes:
            if pin in model.outputs:
                joules += due.get((pin, level), 0)
                continue
            i, before, were = model.inputs.index(pin), vector, outputs
            joules += price(pin, level, pin, level)[before]
            step = int(model.steps[i, before ^ 1 << i])
            vector, outputs = step >> OUTPUT_BITS & len(self.vectors) - 1, step % (1 << OUTPUT_BITS)
            for o, output in enumerate(model.outputs):
                if (outputs ^ were) >> o & 1:
                    due[output, outputs >> o & 1] = price(output, outputs >> o & 1, pin, level)[before]
        return joules
