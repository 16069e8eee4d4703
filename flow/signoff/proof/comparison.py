"""The inductive step: from corresponding states, two networks give equal outputs and correspond again."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from flow.signoff.proof.behaviour import NotProven
from flow.signoff.proof.cycle import Cycle
from flow.signoff.proof.logic import Logic
from flow.signoff.proof.network import OWN, Network, Terminal


class Claim(NamedTuple):
    """Two literals that must be equal. `detail` is a sentence for the case that they are not."""

    wanted: int
    found: int
    subject: str
    detail: str = ""


class Comparison:
    """Reduces "`candidate` does only what `reference` can do" to the `claims` that hashing leaves open.

    `fates` is a hint for each register of the reference: the name of the candidate's register that holds
    its value, or the constant at its first output. Registers that name the same missing one must equal
    each other, and one with no hint may hold anything. No hint ties the candidate's registers together,
    so every state of the candidate has its counterpart, and a wrong hint only makes a claim false.

    `clocks` are nets of the reference.
    """

    def __init__(
        self, reference: Network, candidate: Network, fates: Mapping[str, str | int], clocks: Collection[int]
    ) -> None:
        _check_interfaces(reference, candidate)
        self.logic = logic = Logic()
        self.claims: list[Claim] = []
        self.points = 0
        """How many outputs and registers were compared."""

        inputs = {key: [logic.variable() for _ in nets] for key, nets in reference.inputs.items()}
        roots = [
            literal
            for key, nets in reference.inputs.items()
            for net, literal in zip(nets, inputs[key], strict=True)
            if net in clocks
        ]
        held = {cell.name: logic.variable() for cell in candidate.registers}
        if strangers := held.keys() - {fates.get(cell.name) for cell in reference.registers}:
            raise NotProven(f"Register {min(strangers)} has no counterpart in the RTL.")
        states = {}
        for cell in reference.registers:
            fate = fates.get(cell.name)
            if isinstance(fate, str):
                if fate not in held:
                    held[fate] = logic.variable()
                states[cell.name] = held[fate]
            elif fate is None:
                states[cell.name] = logic.variable()
            else:
                states[cell.name] = (bool(fate) ^ cell.behaviour.functions[0]) & 1

        wanted = Cycle(reference, logic, inputs, states, roots)
        self._found = Cycle(candidate, logic, inputs, held, roots)
        self._compare_registers(wanted, fates, states)
        for key, literals in self._found.outputs.items():
            self.points += len(literals)
            for bit, pair in enumerate(zip(wanted.outputs[key], literals, strict=True)):
                if pair[0] != pair[1]:
                    self.claims.append(Claim(*pair, _name(key, bit, len(literals))))

    def _compare_registers(
        self, wanted: Cycle, fates: Mapping[str, str | int], states: Mapping[str, int]
    ) -> None:
        updates = dict(self._found.updates)
        for name, update in wanted.updates.items():
            if (fate := fates.get(name)) is None:
                continue
            self.points += 1
            if not isinstance(fate, str):
                if (taken := update.data if update.is_latch else update.next_state) != states[name]:
                    subject = f"register {name}, which synthesis made a constant"
                    self.claims.append(Claim(taken, states[name], subject))
                continue
            other = updates.setdefault(fate, update)
            subject = f"register {name}" if fate == name else f"register {fate} ({name} in the RTL)"
            if other.clock.root != update.clock.root:
                raise NotProven(f"The clock of {subject} comes from the wrong input.")
            if other.is_latch != update.is_latch:
                raise NotProven(f"Only one side has a latch for {subject}.")
            source = f"gate {other.clock.gate}" if other.clock.gate else "no gate"
            detail = f"It is clocked in the wrong cycles, through {source}." * (other.data == update.data)
            pairs = [(update.next_state, other.next_state)]
            if update.is_latch:  # Its enable and its data belong to different moments, so each must agree.
                pairs = [(update.clock.enable, other.clock.enable), (update.data, other.data)]
            self.claims += [Claim(*pair, subject, detail) for pair in pairs if pair[0] != pair[1]]

    def departure(self, claim: Claim) -> str | None:
        """The first cell under a claim that computes something the reference does not."""
        makers = self._found.makers
        return next((makers[node] for node in self.logic.cone([claim.found]) if node in makers), None)


def _check_interfaces(reference: Network, candidate: Network) -> None:
    """The candidate may lack submodules, whose outputs it then cannot use."""
    if odd := reference.ports() ^ candidate.ports():
        raise NotProven(f"Port {min(odd)[0]} is missing, surplus, or of the wrong direction or width.")
    for instance, module in candidate.submodules.items():
        if reference.submodules.get(instance) != module:
            raise NotProven(f"Submodule {instance} has no counterpart in the RTL.")


def _name(terminal: Terminal, bit: int, width: int) -> str:
    instance, port = terminal
    pin = f"{port}[{bit}]" if width > 1 else port
    return f"output {pin}" if instance == OWN else f"input {pin} of {instance}"
