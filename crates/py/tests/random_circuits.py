"""Random circuits that use every gate, channel, tag and kind of target that Stim has, in every spelling."""

import random

import stim

QUBITS = range(4)
GATES = stim.gate_data()
UNITARIES = [name for name, gate in GATES.items() if gate.is_unitary]
COLLAPSES = ["M", "MX", "MY", "MR", "MRX", "MRY", "R", "RX", "RY", "MXX", "MYY", "MZZ", "MPP", "MPAD"]
INDEPENDENT_NOISE = ["X_ERROR", "Y_ERROR", "Z_ERROR", "DEPOLARIZE1", "DEPOLARIZE2", "E", "I_ERROR", "II_ERROR"]
DISJOINT_NOISE = ["PAULI_CHANNEL_1", "PAULI_CHANNEL_2", "ELSE_CORRELATED_ERROR"]
HERALDED_NOISE = ["HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1"]
ARGUMENT_COUNTS = {"PAULI_CHANNEL_1": 3, "PAULI_CHANNEL_2": 15, "HERALDED_PAULI_CHANNEL_1": 4, "I_ERROR": 2}
# Other tools read a meaning into the first five. Stim reads none.
TAGS = [
    *("R_Z(theta=0.25*pi)", "R_X(theta=0.1)", "LEAKAGE(p=0.2)", "RL", "HERALD_LEAKAGE_EVENT(qubits=0)"),
    *("a[b", "# {", "} x", r"\B\C\n", "π", "t"),
]


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.noise = INDEPENDENT_NOISE + self.random.choice([[], DISJOINT_NOISE, DISJOINT_NOISE + HERALDED_NOISE])

    def maybe(self, text, chance=0.25):
        return text if self.random.random() < chance else ""

    def tag(self):
        return self.maybe(f"[{self.random.choice(TAGS)}]")

    def line(self, name, arguments=(), targets=()):
        name = self.random.choice(GATES[name].aliases)
        name = self.random.choice([name, name, name.lower()])
        numbers = f"({self.random.choice([',', ', ', ' ,']).join(map(repr, arguments))})" if arguments else ""
        return self.random.choice([" ", "\t", "  "]).join([name + self.tag() + numbers, *targets]) + self.maybe(" # }")

    def paulis(self):
        qubits = self.random.sample(QUBITS, self.random.randint(1, 3))
        paulis = [f"{self.maybe('!')}{self.random.choice('XYZxyz')}{qubit}" for qubit in qubits]
        return paulis + paulis[-1:] * self.random.choice([0, 0, 0, 1])

    def targets(self, name):
        gate, count = GATES[name], self.random.choice([0, 1, 1, 2, 2, 3])
        if name in ("E", "ELSE_CORRELATED_ERROR"):
            return [self.random.choice([" ", "*"]).join(self.paulis())]
        if gate.takes_pauli_targets:
            return [self.random.choice(["*", " * "]).join(self.paulis()) for _ in range(count)]
        if name == "MPAD":
            return self.random.choices("01", k=count)
        width = 2 if gate.is_two_qubit_gate else 1
        qubits = [qubit for _ in range(count) for qubit in self.random.sample(QUBITS, width)]
        return [f"{self.maybe('!') * gate.produces_measurements}{qubit}" for qubit in qubits]

    def chances(self, count):
        return [self.random.choice([0, 1, 1]) * self.random.uniform(0, 0.2 / count) for _ in range(count)]

    def channel(self, heralds=True):
        name = self.random.choice([name for name in self.noise if heralds or name not in HERALDED_NOISE])
        names = ["E", name, name] if name == "ELSE_CORRELATED_ERROR" else [name]
        return [self.line(name, self.chances(ARGUMENT_COUNTS.get(name, 1)), self.targets(name)) for name in names]

    def unitary(self):
        name = self.random.choice(UNITARIES)
        return [self.line(name, (), self.targets(name))]

    def collapse(self):
        name = self.random.choice(COLLAPSES)
        is_noisy = GATES[name].produces_measurements and self.random.random() < 0.5
        return [self.line(name, self.chances(1) if is_noisy else (), self.targets(name))]

    def feedback(self):
        name = self.random.choice(["CX", "CY", "CZ", "XCZ", "YCZ"])
        pair = [self.random.choice(["rec[-1]", "rec[-2]", "sweep[3]"]), str(self.random.choice(QUBITS))]
        is_swapped = name in ("XCZ", "YCZ") or (name == "CZ" and self.random.random() < 0.5)
        return [self.line(name, (), self.targets(name) + (pair[::-1] if is_swapped else pair))]

    def annotation(self):
        choices = [("TICK", (), ()), ("SHIFT_COORDS", (0, 1.5), ()), ("QUBIT_COORDS", (1, -2), "2")]
        return [self.line(*self.random.choice(choices))]

    def loop(self, body, most):
        opening, closing = (self.random.choice(["\n", " "]) for _ in range(2))
        head = f"REPEAT{self.tag()} {self.random.randint(1, most)} {{"
        return [head + opening + "\n".join(body) + "\n}" + closing + self.line("TICK")]

    def anything(self, count, depth=0):
        parts = [self.unitary, self.channel, self.channel, self.collapse, self.collapse, self.feedback, self.annotation]
        parts += [lambda: self.loop(self.anything(2, depth + 1), 3)] * (depth < 2)
        return [line for _ in range(count) for line in self.random.choice(parts)()]

    def memory(self, depth=0):
        """Rounds that leave every qubit in a Z state, in loops that settle into a period of one pass or several."""
        gates = [line for _ in range(3) for line in self.unitary()]
        undoing = str(stim.Circuit("\n".join(gates)).inverse())
        body = [*gates, *self.channel(heralds=False), undoing, self.maybe("CX 1 2 2 3 3 1", 0.5), "MR(0.01) 0"]
        body += [self.line("DETECTOR", self.chances(2), ["rec[-1]"]), *self.annotation()]
        return self.loop(body + (self.memory(depth + 1) if self.random.random() < 0.4 - depth / 5 else []), 12)

    def declarations(self, text):
        """For all that is deterministic. A detector that is cut in two makes a gauge."""
        lines, has_gauge = [], self.random.random() < 0.25
        circuit = stim.Circuit(text)
        shots = circuit.without_noise().compile_sampler(seed=0).sample(64)
        for detector in circuit.missing_detectors():
            places = [target.value for target in detector.targets_copy()]
            records = [f"rec[{place}]" for place in places]
            # Stim proposes some that are random, where an instruction resets one qubit twice.
            if len(set(shots[:, places].sum(axis=1) % 2)) > 1:
                continue
            if self.random.random() < 0.2:
                lines.append(self.line("OBSERVABLE_INCLUDE", [self.random.randrange(3)], records))
            elif has_gauge and len(records) == 2:
                lines += [self.line("DETECTOR", (), [record]) for record in records]
            else:
                lines.append(self.line("DETECTOR", (), records))
        return lines


def random_circuit(seed):
    writer = Writer(seed)
    lines = ["M 0 1", *writer.memory(), *writer.anything(12), "M 0 1 2 3"]
    # An observable that is read off the qubit itself.
    basis = writer.random.choice("XYZ")
    ending = [f"R{basis} 1", *writer.channel(heralds=False), "X_ERROR(0.01) 1", "Z_ERROR(0.02) 1"]
    ending.append(writer.line("OBSERVABLE_INCLUDE", [3], [f"{writer.maybe('!')}{basis}1"]))
    return "\n".join(lines + writer.declarations("\n".join(lines)) + ending)
