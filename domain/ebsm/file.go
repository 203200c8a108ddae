package ebsm

import (
	"errors"
	"io"
	"maps"
	"slices"

	"meldeportal/domain/field"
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

// fileChains has, by key, how each note of a file goes on: its successor's key, "" for none, or endMark.
// It finds offline what checkChain finds among stored notes.
type fileChains map[string]string

const endMark = "end"

func (f fileChains) add(texts map[string]string) {
	v := field.Of(texts)
	onward := referredBy(v, nextNote).Key()
	if end, _ := (field.Flag{}).Parse(v.Get(chainEnd), field.Machine()); end != "" {
		onward = endMark
	}
	for _, key := range keysOf(v) {
		f[key] = onward
	}
}

func (f fileChains) check() rule.Findings {
	var found rule.Findings
	reachedFrom := map[string]string{}
	for _, start := range slices.Sorted(maps.Keys(f)) {
		if f[start] == "" {
			continue
		}
		key, inFile := start, true
		for ; inFile && reachedFrom[key] == ""; _, inFile = f[key] {
			if reachedFrom[key] = start; f[key] == "" {
				found.Add(ruleChainEnd, "", i18n.T("Einer Kette fehlt das Ende: Begleitschein %s nennt weder den nächsten noch das Ende.",
					"A chain has no end: note %s names neither the next nor the end.").With(numberInKey(key)))
			} else if reachedFrom[f[key]] == start && f[key] != key {
				found.Add(ruleChainCycle, "", i18n.T("Eine Kette läuft im Kreis: Begleitschein %s verweist auf einen früheren.",
					"A chain runs in a circle: note %s refers to an earlier one.").With(numberInKey(key)))
			}
			key = f[key]
		}
	}
	return found
}
