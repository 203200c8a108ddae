package ebsm

import (
	"errors"
	"io"

	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// Format returns the EDM's upload file as a source of notes.
func Format() report.Format {
	return report.Format{Name: "ebsm", Roots: []string{RootElement}, Read: readFile, Duplicate: ruleNumberUsed}
}

func readFile(r *soap.Reader, _ *soap.Node, each func(report.Entry) error) (rule.Findings, error) {
	var found rule.Findings
	notifier, notes, links := "", 0, fileChains{}
	for {
		n, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if err := r.Fill(n); err != nil {
			return nil, err
		}
		switch n.Name {
		case notifierElement:
			notifier = n.Text
		case noteElement:
			notes++
			texts, unknown := decodeNote(n)
			texts["notifier"] = notifier
			links.add(texts)
			if err := each(report.Entry{Kind: KindName, Texts: texts, Line: n.Line, Findings: report.Unplaced(ruleUnknownElement, unknown)}); err != nil {
				return nil, err
			}
		default:
			found = append(found, report.Unplaced(ruleUnknownElement, []*soap.Node{n})...)
		}
	}
	if notes == 0 {
		found.Add(ruleNoNotes, "", i18n.T("Die Datei enthält keinen Begleitschein (%s).", "The file has no consignment note (%s).").With(noteElement))
	}
	return append(found, links.check()...), nil
}
