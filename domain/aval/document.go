package aval

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// A document's content is stored once: in the body of the message that carried it.

const documentRow = documents + ".1."

// Document is what an order knows of one of its documents.
type Document struct {
	ID, Name, Type, Number, Metadata string
	Size                             int
	By                               Side
}

// Documents returns an order's documents, oldest first.
func Documents(v field.Values) []Document {
	var all []Document
	for n := range v.Rows(documents) {
		at := func(name string) string { return v.Label(field.Row(documents+".*."+name, n+1)) }
		size, _ := strconv.Atoi(at("size"))
		all = append(all, Document{at("id"), at("name"), at("type"), at("number"), at("metadata"), size, Side(at("by"))})
	}
	return all
}

// reference is the id by which a step's message is found: its document's, or its record's.
func reference(record, patch field.Values) string {
	if patch.Has(documentRow + "id") {
		return strings.ToLower(patch.Get(documentRow + "id"))
	}
	return strings.ToLower(record.Get("id"))
}

// documentPatch returns a document as a row. about has its documentType, its
// documentNumber, and its metadata as extended information.
func documentPatch(id string, f File, by Side, about field.Values) field.Values {
	var metadata []string
	for n, key := range column(about, extended, "key") {
		metadata = append(metadata, key+": "+about.Get(field.Row(extended+".*.content", n+1)))
	}
	patch := field.Of(map[string]string{
		documentRow + "id": id, documentRow + "name": f.Name, documentRow + "size": strconv.Itoa(len(f.Content)), documentRow + "by": string(by),
		documentRow + "number": about.Get("documentNumber"), documentRow + "metadata": strings.Join(metadata, "\n"),
	})
	patch[documentRow+"type"] = about["documentType"]
	return patch
}

// sayWithFile sends a document, and then the report that it came with, if any.
func (s *Service) sayWithFile(ctx context.Context, by account.Actor, r report.Record, m Move, patch field.Values, a Action) (report.Record, error) {
	switch {
	case !m.Takes("documentType"):
		return r, fault.At("file", i18n.T("Zu diesem Schritt gehört keine Datei.", "This step takes no file."))
	case a.File == nil:
		return r, fault.At("file", i18n.T("Bitte wählen Sie eine Datei.", "Please choose a file."))
	case !patch.Has("documentType"):
		return r, fault.At("documentType", i18n.T("Bitte geben Sie an, welche Art Dokument die Datei ist.", "Please say which type of document the file is."))
	}
	attach, err := MoveOn(r, Attach)
	if err != nil {
		return r, err
	}
	file, mediaType, err := a.File.checked()
	if err != nil {
		return r, err
	}
	about := patch.Clone()
	if m.Name != Attach {
		drop(about, extended) // it belongs to the report
	}
	id := uuid.NewString()
	row := documentPatch(id, file, Role(r.Values()), about)
	if err := s.judge(ctx, r, attach, row); err != nil {
		return r, err
	}
	if r, err = s.send(ctx, by, r, attach, row, a.fingerprint(), writeUpload(id, file, mediaType, about)); err != nil || m.Name == Attach {
		return r, err
	}
	delete(patch, "documentType")
	delete(patch, "documentNumber")
	return s.say(ctx, by, r, m, patch, a.fingerprint())
}

// hearDocument reads a partner's upload into a row.
func (s *Service) hearDocument(ctx context.Context, order report.Record, c content) (field.Values, error) {
	parts, err := readUpload(c)
	if err != nil {
		return nil, err
	}
	if len(parts["documentType"]) == 0 {
		parts["documentType"] = parts["fileType"] // the older description's name; its numbers are kept as they are
	}
	for _, name := range []string{"documentId", "filename", "documentType", "file"} {
		if len(parts[name]) == 0 {
			return nil, missing(name)
		}
	}
	id := parts.text("documentId")
	if !uuidPattern.MatchString(id) {
		return nil, malformed("documentId", "eine UUID", "a UUID")
	}
	if _, err := s.carrier(ctx, order.Tenant, order.Party, id); !fault.Is(err, fault.NotFound) {
		return nil, inUse(err)
	}
	file, _, err := parts.file().checked()
	if err != nil {
		return nil, err
	}
	about := field.Of(map[string]string{"documentType": parts.text("documentType"), "documentNumber": parts.text("documentNumber")})
	if metadata := parts["metadata"]; len(metadata) > 0 && string(metadata) != "null" {
		entries, err := parseObject(metadata)
		if err != nil || decodeExtended(about, entries) != nil {
			return nil, malformed("metadata", "ein JSON-Objekt mit AdditionalContent", "a JSON object of AdditionalContent")
		}
	}
	return documentPatch(id, file, Role(order.Values()).Other(), about), nil
}

// carrier returns the message that carried a document to or from a partner.
func (s *Service) carrier(ctx context.Context, tenant int64, partner, id string) (report.Message, error) {
	messages, err := s.Reports.Store.Messages(ctx, tenant, report.MessageQuery{Service: ServiceName, Reference: strings.ToLower(id)})
	if err != nil {
		return report.Message{}, err
	}
	for _, m := range messages {
		if e := envelopeOf(m); m.Name == partner && e.Revision > 0 && strings.HasSuffix(e.Path, "/avaldocuments") {
			return m, nil
		}
	}
	return report.Message{}, fault.Missing()
}

// Open returns one of an order's documents, with the media type to download it as.
func (s *Service) Open(ctx context.Context, order report.Record, id string) (File, string, error) {
	if !slices.Contains(column(order.Values(), documents, "id"), id) {
		return File{}, "", fault.Missing()
	}
	m, err := s.carrier(ctx, order.Tenant, order.Party, id)
	if err != nil {
		return File{}, "", err
	}
	body, err := s.Reports.Store.MessageBody(ctx, m.Tenant, m.ID)
	if err != nil {
		return File{}, "", err
	}
	parts, err := readUpload(content{envelopeOf(m).ContentType, body})
	if err != nil {
		return File{}, "", fmt.Errorf("document of message %d: %w", m.ID, fault.Missing())
	}
	file, mediaType, err := parts.file().checked()
	if mediaType == xmlType { // a browser would follow its stylesheet
		mediaType = "application/octet-stream"
	}
	return file, mediaType, err
}
