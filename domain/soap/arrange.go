package soap

import (
	"cmp"
	"slices"

	"meldeportal/domain/xsd"
)

// arranger walks a content model, and hands each particle the items that it can take.
type arranger struct {
	*shaper
	host *item
	pool []*item
}

func (a *arranger) arrange(p *xsd.Particle) {
	if p.Kind == xsd.Single || p.Kind == xsd.Wildcard {
		a.take(p)
		return
	}
	for round := 0; round < p.Max; round++ {
		if a.next(p) == nil {
			if round == 0 && !p.Optional() {
				a.require(p)
			}
			return
		}
		if p.Kind == xsd.Choice {
			a.arrange(a.branch(p))
			continue
		}
		for _, part := range p.Parts {
			a.arrange(part)
		}
	}
}

func fits(p *xsd.Particle, it *item) bool {
	if it.foreign {
		return !it.taken && p.Admits(it.space)
	}
	return !it.taken && p.Has(it.name)
}

// next returns the first item that p can take.
func (a *arranger) next(p *xsd.Particle) *item {
	for len(a.pool) > 0 && a.pool[0].taken {
		a.pool = a.pool[1:]
	}
	for _, it := range a.pool {
		if fits(p, it) {
			return it
		}
	}
	return nil
}

func (a *arranger) take(p *xsd.Particle) {
	count := 0
	for _, it := range a.pool {
		if count == p.Max {
			break
		}
		if !fits(p, it) {
			continue
		}
		count++
		a.host.children = append(a.host.children, it)
		switch {
		case p.Kind == xsd.Single:
			a.place(it, a.host, p.Element)
		case it.element != nil:
			a.roots = appendNew(a.roots, it.element)
			a.place(it, a.host, it.element)
		default:
			it.copy()
		}
	}
	if count == 0 && p.Min > 0 && p.Kind == xsd.Single {
		a.fill(a.host, p.Element)
	}
}

// branch picks an alternative. A choice that repeats keeps our order. Otherwise
// the one wins that takes the most items, and then the one that lacks the fewest.
func (a *arranger) branch(choice *xsd.Particle) *xsd.Particle {
	if first := a.next(choice); choice.Max > 1 {
		return choice.Parts[slices.IndexFunc(choice.Parts, func(part *xsd.Particle) bool { return fits(part, first) })]
	}
	var best *xsd.Particle
	most := 0
	for _, part := range choice.Parts {
		takes := 0
		for _, it := range a.pool {
			if fits(part, it) {
				takes++
			}
		}
		if takes > most || takes == most && takes > 0 && a.lacks(part) < a.lacks(best) {
			best, most = part, takes
		}
	}
	return best
}

func (a *arranger) lacks(p *xsd.Particle) (count int) {
	for _, part := range p.Parts {
		if p.Kind == xsd.Sequence && !part.Optional() && a.next(part) == nil {
			count++
		}
	}
	return count
}

// require satisfies a group for which we have nothing. Which alternative of a
// choice is meant cannot be guessed: it is the one that the administrator has filled.
func (a *arranger) require(p *xsd.Particle) {
	if p.Kind == xsd.Sequence || len(p.Parts) == 1 {
		for _, part := range p.Parts {
			a.arrange(part)
		}
		return
	}
	start, written := len(a.gaps), len(a.host.children)
	for _, part := range p.Parts {
		before, supplied := len(a.gaps), a.supplied
		if a.arrange(part); len(a.gaps) == before && a.supplied > supplied {
			a.gaps = a.gaps[:start]
			return
		}
		// One that needs no value is offered all the same, since its presence is what it says.
		if len(a.gaps) == before && len(a.host.children) > written {
			marker := a.host.children[written]
			a.gaps = append(a.gaps, gap{kind: Unfilled, item: marker, host: a.host, values: []string{cmp.Or(marker.text, Empty)}})
		}
		a.host.children = a.host.children[:written]
	}
	for i := start; i < len(a.gaps); i++ {
		a.gaps[i].alternative = true
	}
}
