package compact

import (
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/compact/simplify"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
)

// mostTableTerms is what the tables that we choose freely may cost together.
const mostTableTerms = 8_000_000

func (l *lowering) chooseEncodings(choice encode.Choice, uses []use, supports []expr.Cut[expr.ID]) {
	demands := map[expr.ID]demand{}
	for _, u := range uses {
		unknowns := supports[u.subject].Members()
		forced := u.forced && l.pairs(unknowns) <= max(4*l.Nodes[u.subject].Range.Size(), mostFreeRows) && l.pairs(unknowns) <= mostRows
		if len(unknowns) == 2 && !u.sparse && !forced && l.pairs(unknowns) > mostFreeRows {
			continue // a table that is both large and dense anneals worse than slack
		}
		for _, id := range unknowns {
			d := demands[id]
			demands[id] = demand{d.spared + u.spared, d.curved || u.curved, d.forced || forced}
		}
	}
	for largest := int64(1024); ; largest /= 2 {
		l.kinds = map[expr.ID]encode.Kind{}
		for _, v := range l.Variables {
			if v.Free() {
				l.kinds[v.Value.Node] = l.encodingOf(&v, choice, demands[v.Value.Node], largest)
			}
		}
		if largest <= alwaysListed || l.tableTerms(uses, supports) <= mostTableTerms {
			return
		}
	}
}

// pairs counts the rows of a table over some nodes, up to a little more than any limit.
func (l *lowering) pairs(nodes []expr.ID) int64 {
	count := int64(1)
	for _, id := range nodes {
		count *= min(l.Nodes[id].Range.Size(), 1<<30)
	}
	return count
}

func (l *lowering) tableTerms(uses []use, supports []expr.Cut[expr.ID]) int64 {
	var terms int64
	for id, kind := range l.kinds {
		if kind == encode.OneHot {
			terms += min(l.pairs([]expr.ID{id, id})/2, mostTableTerms)
		}
	}
	for _, u := range uses {
		unknowns := supports[u.subject].Members()
		if len(unknowns) < 2 || !l.kinds[unknowns[0]].Lists() && !l.kinds[unknowns[1]].Lists() {
			continue
		}
		if u.sparse {
			unknowns = unknowns[:1]
		}
		terms += min(l.pairs(unknowns), mostTableTerms)
	}
	return terms
}

// alwaysListed is the size up to which a variable that anything tests is one-hot, whatever that spares.
const alwaysListed = 16

// encodingOf returns the encoding that the user asked for, or else the one that suits a variable's uses.
// Tables anneal far better than slack does, so they may take some times the bits that they spare.
func (l *lowering) encodingOf(v *simplify.Variable, choice encode.Choice, d demand, largest int64) encode.Kind {
	if v.Var != flatzinc.NoVar {
		if kind, _ := choice.For(&l.guard.Model.Variables[v.Var]); kind != encode.Auto {
			return kind
		}
	}
	domain := l.Range(v.Value)
	size, holed := domain.Size(), len(domain) > 1
	switch {
	case size == 2 && holed:
		return encode.DomainWall
	case size == 2:
		return encode.Binary
	case d.forced, d.curved && size <= alwaysListed, holed && size <= simplify.MostHoled:
		return encode.OneHot
	case size <= largest && (size <= width(domain)+d.spared || d.curved && size <= 4*d.spared):
		return encode.OneHot
	case holed && size <= largest && size <= int64(len(domain))*width(domain):
		return encode.OneHot
	default:
		return encode.Binary
	}
}
