//! A recursive document at the nodes of a graph: threshold gates, wired in cycles.
//!
//! Every gate is a rule `g ← at least k of (w₁ … wₙ)`, and a wire is a gate or its negation.

use shapeproof_model::semantics::Truth;

/// The place of a gate in its circuit.
pub(crate) type Gate = u32;

/// The output of a gate, perhaps negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wire(u32);

impl Wire {
    /// The first gate needs none of its no inputs.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(gate: Gate) -> Self {
        Self(gate << 1)
    }

    pub fn gate(self) -> Gate {
        self.0 >> 1
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// True where this wire is false. For asking questions: inside a circuit, use
    /// [`Circuit::not`].
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The wire's value, given those of the gates.
    pub fn read(self, values: &[Truth]) -> Truth {
        let value = values[self.gate() as usize];
        if self.is_negated() { !value } else { value }
    }
}

impl From<bool> for Wire {
    fn from(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

#[derive(Clone, Copy, Default)]
struct GateRule {
    need: u32,
    first_input: u32,
    inputs: u32,
}

/// Gates, and what is known of their values.
pub(crate) struct Circuit {
    rules: Vec<GateRule>,
    wires: Vec<Wire>,
    pub values: Vec<Truth>,
}

impl Circuit {
    pub fn new() -> Self {
        Self { rules: vec![GateRule::default()], wires: Vec::new(), values: vec![Truth::True] }
    }

    pub fn len(&self) -> usize {
        self.rules.len()
    }

    /// How many inputs must be true.
    pub fn need(&self, gate: Gate) -> u32 {
        self.rules[gate as usize].need
    }

    /// How many inputs must have this value to give it to the gate.
    pub fn need_for(&self, gate: Gate, value: bool) -> u32 {
        let rule = self.rules[gate as usize];
        if value { rule.need } else { rule.inputs + 1 - rule.need }
    }

    pub fn inputs(&self, gate: Gate) -> &[Wire] {
        let rule = self.rules[gate as usize];
        &self.wires[rule.first_input as usize..][..rule.inputs as usize]
    }

    /// A gate whose rule comes later, so that others can already refer to it.
    pub fn reserve(&mut self) -> Gate {
        assert!(self.len() < 1 << 31, "memory runs out long before 2³¹ gates");
        self.rules.push(GateRule::default());
        self.values.push(Truth::Undefined);
        (self.len() - 1) as Gate
    }

    pub fn define(&mut self, gate: Gate, need: usize, inputs: &[Wire]) {
        let first_input =
            u32::try_from(self.wires.len()).expect("memory runs out long before 2³² wires");
        self.rules[gate as usize] =
            GateRule { need: need as u32, first_input, inputs: inputs.len() as u32 };
        self.wires.extend_from_slice(inputs);
    }

    /// Adds a gate only if the constants among the inputs leave the answer open.
    pub fn at_least(&mut self, need: u64, mut inputs: Vec<Wire>) -> Wire {
        let granted = inputs.iter().filter(|&&wire| wire == Wire::TRUE).count();
        let need = need.saturating_sub(granted as u64);
        inputs.retain(|wire| wire.gate() != 0);
        match inputs[..] {
            _ if need == 0 => Wire::TRUE,
            _ if need > inputs.len() as u64 => Wire::FALSE,
            [only] => only,
            _ => self.add(need as usize, &inputs),
        }
    }

    pub fn all(&mut self, inputs: Vec<Wire>) -> Wire {
        self.at_least(inputs.len() as u64, inputs)
    }

    /// One negation. Two must not cancel: `s ← ¬¬s` is undefined where `s ← s` is false.
    pub fn not(&mut self, wire: Wire) -> Wire {
        let would_cancel = wire.is_negated() && wire != Wire::FALSE;
        let input = if would_cancel { self.add(1, &[wire]) } else { wire };
        input.opposite()
    }

    fn add(&mut self, need: usize, inputs: &[Wire]) -> Wire {
        let gate = self.reserve();
        self.define(gate, need, inputs);
        Wire::of(gate)
    }
}
