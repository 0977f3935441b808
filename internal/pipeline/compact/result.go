package compact

import (
	"sync"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

func (l *lowering) result(layout *penalty.Layout) *penalty.Result {
	history := sync.OnceValue(l.history)
	result := &penalty.Result{
		Layout: layout, Rows: len(layout.Penalties), Contradiction: l.Contradiction, Read: l.read,
		Explain: func(origin flatzinc.Origin) explain.Step { return l.explain(history(), origin) },
	}
	for i := range layout.Registers {
		if layout.Registers[i].Role != penalty.RoleVariable {
			result.Auxiliaries++
		}
	}
	for id := range l.guard.Model.Variables {
		result.Readings = append(result.Readings, l.reading(flatzinc.VarID(id)))
	}
	return result
}

func (l *lowering) reading(id flatzinc.VarID) penalty.Reading {
	declared := &l.guard.Model.Variables[id]
	reading := penalty.Reading{Domain: declared.Domain}
	if l.Contradiction != nil {
		return reading
	}
	var possible []int64
	for _, v := range l.Parts(id) {
		if v.Free() {
			reading.Registers = append(reading.Registers, l.registers[v.Value.Node])
			reading.Domain = l.Range(v.Value)
		} else {
			reading.Derived = reading.Derived || !v.Value.IsConst()
			reading.Domain = l.Solutions.Of(v.Value).Intersect(v.Declared)
		}
		if v.Value != expr.Const(0) {
			possible = append(possible, v.Member)
		}
	}
	if declared.Type == flatzinc.Set {
		reading.Domain = intset.Of(possible...)
	}
	return reading
}

// read takes the free variables from their bits and works out the others, so helper bits play no part.
func (l *lowering) read(x qubo.State) flatzinc.Assignment {
	variables := l.guard.Model.Variables
	values := make(flatzinc.Assignment, len(variables))
	if l.Contradiction != nil {
		return values
	}
	valueOf := l.Evaluate(func(id expr.ID) (int64, bool) { return l.builder.Layout.Registers[l.registers[id]].Read(x) })
	for id := range variables {
		parts := l.Parts(flatzinc.VarID(id))
		if variables[id].Type != flatzinc.Set {
			if number, known := valueOf(parts[0].Value); known {
				values[id] = flatzinc.Value{Known: true, Int: number}
			}
			continue
		}
		var members []int64
		complete := true
		for _, part := range parts {
			held, known := valueOf(part.Value)
			if complete = complete && known && (held == 0 || held == 1); held == 1 {
				members = append(members, part.Member)
			}
		}
		if complete {
			values[id] = flatzinc.Value{Known: true, Set: intset.Of(members...)}
		}
	}
	return values
}
