package aval

import (
	"slices"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// party is one of the two in a conversation.
type party struct {
	role    Side
	invited bool
	// partner is set for the other side, of whom more is tolerated.
	partner bool
}

func us(v field.Values) party {
	return party{role: Role(v), invited: v.Get("opener") == byPartner}
}

func them(v field.Values) party {
	return party{role: Role(v).Other(), invited: v.Get("opener") == byUs, partner: true}
}

// permits reports whether a party may make the move in a state; "" is before the record exists.
func (m Move) permits(p party, state State) bool {
	mine := m.By == Either || m.By == p.role || m.By == Invited && p.invited
	return mine && (state == "" && m.Opens || slices.Contains(m.From, state) || p.partner && slices.Contains(m.Tolerated, state))
}

// pick returns the first row that is wanted and that the party may take now.
func pick(v field.Values, p party, wanted func(Move) bool) (Move, error) {
	for _, m := range Table() {
		if m.Subject == SubjectOf(v) && wanted(m) && m.permits(p, StateOf(v)) {
			return m, nil
		}
	}
	role := Roles().Label(string(p.role))
	if StateOf(v) == "" {
		return Move{}, fault.New(fault.Conflict, i18n.T("So kann der %s keinen Auftrag beginnen.", "The side “%s” cannot begin an order like that.").With(role))
	}
	return Move{}, fault.New(fault.Conflict, i18n.T(
		"Im Stand „%s“ ist dieser Schritt für den %s nicht möglich.", "In the state “%s”, this step is not open to the side “%s”.").
		With(States(SubjectOf(v).Kind()).Label(string(StateOf(v))), role))
}

func named(name string) func(Move) bool { return func(m Move) bool { return m.Name == name } }

// Moves returns the moves that we may make on a record now.
func Moves(r report.Record) []Move {
	var open []Move
	v := r.Values()
	for _, m := range Table() {
		if m.Subject == SubjectOf(v) && m.permits(us(v), StateOf(v)) && !slices.ContainsFunc(open, named(m.Name)) {
			m.Rare = m.Rare || m.Name == RequestCancellation && v.Has("reason") // it has been asked for already
			open = append(open, m)
		}
	}
	return open
}

// MoveOn returns the move of a name that we may make on a record now. One that
// is not open is a fault.Conflict, and one that does not exist a fault.NotFound.
func MoveOn(r report.Record, name string) (Move, error) {
	if _, err := MoveOf(r, name); err != nil {
		return Move{}, err
	}
	return pick(r.Values(), us(r.Values()), named(name))
}

// MoveOf returns a record's move of a name, whether or not it is open now.
func MoveOf(r report.Record, name string) (Move, error) {
	for _, m := range Table() {
		if m.Subject == SubjectOf(r.Values()) && m.Name == name {
			return m, nil
		}
	}
	return Move{}, noSuchMove(name)
}

// Progresses reports whether the move leads on towards the job being done, and not to an early end.
func (m Move) Progresses() bool {
	return !slices.Contains([]State{"", Declined, Ended, Unreadable, Rejected, Cancelled, Aborted}, m.To)
}

// Opening returns the move of a name that begins a record.
func Opening(name string) (Move, error) {
	for _, m := range Table() {
		if m.Opens && m.Name == name {
			return m, nil
		}
	}
	return Move{}, noSuchMove(name)
}

// OpeningBy returns the move with which a side begins an order.
func OpeningBy(role Side) (Move, error) {
	return pick(field.Of(map[string]string{"subject": string(Transaction)}), party{role: role}, func(m Move) bool { return m.Opens })
}

func noSuchMove(name string) error {
	return fault.New(fault.NotFound, i18n.T("Den Schritt „%s“ gibt es hier nicht.", "There is no step “%s” here.").With(field.Excerpt(name)))
}

func within(path string, prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(p string) bool { return path == p || strings.HasPrefix(path, p+".") })
}

// Takes reports whether our users can enter the field at a path with the move.
func (m Move) Takes(path string) bool {
	return within(path, m.Needs) || within(path, m.Asks) || within(path, m.Offers)
}

// Form returns the fields that the move takes on a record with the given values.
func (m Move) Form(of field.Values) *field.Schema {
	var sections []field.Section
	for _, section := range schemaOf(m.Subject.Kind()).Sections {
		if !m.Takes(section.When.Path) { // the form cannot change whether the section applies
			if !section.When.Holds(of) {
				continue
			}
			section.When = field.Condition{}
		}
		section.Fields = slices.DeleteFunc(section.Fields, func(f field.Field) bool { return !m.Takes(f.Path) })
		for i, f := range section.Fields {
			if slices.Contains(m.Needs, f.Path) || slices.Contains(m.Asks, f.Path) {
				section.Fields[i].Required, section.Fields[i].More = true, false
			}
		}
		if slices.Contains(m.Asks, section.List) {
			section.Rare, section.MinRows = false, 1
		}
		if len(section.Fields) > 0 {
			sections = append(sections, section)
		}
	}
	return field.NewSchema(sections...)
}
