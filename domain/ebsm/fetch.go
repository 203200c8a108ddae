package ebsm

import (
	"cmp"
	"context"
	"sync"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/edm"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// FetchSchema returns the form that asks for a note by the three parts of its number (4.2).
func FetchSchema() *field.Schema { return fetchSchema() }

var fetchSchema = sync.OnceValue(func() *field.Schema {
	return field.NewSchema(field.Section{Title: i18n.T("Begleitscheinnummer", "The note's number"), Fields: []field.Field{
		{Path: "number", Label: i18n.T("Nummer", "Number"), Type: reference{}, Required: true, Hint: i18n.T("Etwa 17/26.", "Such as 17/26.")},
		{Path: "gln", Label: i18n.T("Aussteller-GLN", "Issuer's GLN"), Type: gs1(), Required: true},
		{Path: "issuer", Label: i18n.T("Aussteller der Nummer", "Issuer of the number"), Required: true, Wide: true, Type: field.Enum{
			{Value: "receiver.gln", Label: i18n.T("Übernehmer", "The receiver")},
			{Value: "unloading.site", Label: i18n.T("Standort am Empfangsort", "The site of receipt")},
			{Value: "unloading.installation", Label: i18n.T("Anlage am Empfangsort", "The installation of receipt")},
			{Value: "sender.gln", Label: i18n.T("Übergeber", "The sender")},
			{Value: "loading.site", Label: i18n.T("Standort am Absendeort", "The site of dispatch")},
			{Value: "loading.installation", Label: i18n.T("Anlage am Absendeort", "The installation of dispatch")},
		}},
	}})
})

// Fetched is what the EDM holds under a number, beside what the portal does.
type Fetched struct {
	Number     Number
	Connection connection.Connection
	// Theirs is nil if the EDM shows no such note. Pending is set while it is still checking one.
	Theirs   field.Values
	Pending  bool
	Protocol rule.Findings
	// Ours is zero if the portal has no such note. Its Revision is the one that was compared.
	Ours        report.Record
	Revision    int
	Differences []field.Change
	// Problem says why there is no answer, and Technical the same for IT staff (Vorgaben 14 and 15).
	Problem   i18n.Text
	Technical string
}

// Fetch asks the EDM for the note with the number in a FetchSchema form.
func (d *Desk) Fetch(ctx context.Context, by account.Actor, form field.Values) (Fetched, error) {
	v := field.Of(map[string]string{form.Get("issuer"): form.Get("gln")})
	if serial, year := splitID(form.Get("number")); numberGLN(v, "unloading", "receiver") != "" {
		Number{Year: year, Serial: serial}.giveTo(v)
	} else {
		v.Set("senderNumber", form.Get("number"))
	}
	ours, err := find(ctx, d.Reports.Store, by.Tenant.ID, NumberOf(v))
	if err != nil {
		return Fetched{}, err
	}
	return d.fetch(ctx, by, v, ours)
}

// Compare asks the EDM for one of our notes.
func (d *Desk) Compare(ctx context.Context, by account.Actor, note report.Record) (Fetched, error) {
	reported, err := d.Reports.Subject(by.Tenant, note, nil).Reported(ctx)
	if err != nil {
		return Fetched{}, err
	}
	if reported == nil {
		reported = note.Values()
	}
	if NumberOf(reported).Key() == "" {
		return Fetched{}, fault.New(fault.Conflict, i18n.T("Der Begleitschein hat noch keine Nummer.", "The note has no number yet."))
	}
	return d.fetch(ctx, by, reported, note)
}

func (d *Desk) fetch(ctx context.Context, by account.Actor, numbered field.Values, ours report.Record) (f Fetched, err error) {
	f = Fetched{Number: NumberOf(numbered), Ours: ours}
	connections := d.Reports.Connections
	link, err := connections.Ready(ctx, by.Tenant.ID, connection.Route{Service: Service})
	if f.Connection = link.Connection; fault.Is(err, fault.Internal) {
		return f, err
	} else if err != nil {
		f.Problem = fault.From(err).Message
		return f, nil
	}
	call, cancel := context.WithTimeout(ctx, d.Reports.Pace.Call)
	defer cancel()
	_, answer, err := d.Client.get(call, link, identifier(numbered, 0))
	failed, result := report.Outcome{}, answer.Body.First(resultElement)
	switch problem := edm.FailureOf(answer); {
	case err != nil:
		failed = report.Failed(opGet, err)
	case problem != nil:
		failed = outcomeOf(problem)
	case result == nil:
		failed = outcomeOf(&edm.Failure{Code: "unexpected answer", Text: "the answer has no " + resultElement})
	}
	if !failed.Problem.IsZero() {
		d.Client.Log.WarnContext(ctx, "call failed", "tenant", link.Tenant, "service", Service, "code", failed.Code)
		f.Problem, f.Technical = failed.Problem, failed.Technical
		if f.Connection.Paused = failed.Result == report.LoginRefused; f.Connection.Paused {
			return f, connections.Pause(ctx, link.Connection)
		}
		return f, nil
	}
	f.Pending, f.Protocol = result.Value("ProcessingStatus") == statusPending, protocol(result)
	held := result.First(noteElement)
	if held == nil {
		return f, nil
	}
	parser := field.Parser{Sources: d.Sources(), Tenant: by.Tenant.ID}
	if f.Theirs, err = readNote(ctx, parser, held); err != nil || ours.ID == 0 {
		return f, err
	}
	f.Revision = cmp.Or(ours.AcceptedRevision, ours.Latest.Number)
	revision, err := d.Reports.Store.Revision(ctx, ours.Tenant, ours.ID, f.Revision)
	if err != nil {
		return f, err
	}
	f.Differences, err = differences(ctx, parser, held, revision.Values)
	return f, err
}
