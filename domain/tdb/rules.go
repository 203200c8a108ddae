package tdb

import (
	"maps"
	"slices"
	"strconv"

	"meldeportal/domain/rule"
)

// RuleLookUp is the id of the error that a look-up in the Stammzahlenregister mends.
const RuleLookUp = "TDB-vbpk"

// The rules beyond the TDB's numbered ones.
var (
	ruleRequired        = rule.Rule{ID: "TDB-required", Severity: rule.Error, Summary: "Data that the format requires is missing."}
	ruleFormat          = rule.Rule{ID: "TDB-format", Severity: rule.Error, Summary: "A value cannot be read, is too long, or has characters that XML cannot carry."}
	ruleLookUp          = rule.Rule{ID: RuleLookUp, Severity: rule.Error, Summary: "A natural person lacks a vbPK, or was changed after the look-up."}
	ruleMixedParty      = rule.Rule{ID: "TDB-mixed-party", Severity: rule.Error, Summary: "One party has data of a natural and of a legal person."}
	ruleCaseChanged     = rule.Rule{ID: "TDB-case-changed", Severity: rule.Error, Summary: "A correction moves a reported payment to another case."}
	ruleTestID          = rule.Rule{ID: "TDB-test-id", Severity: rule.Error, Summary: "A case is to go to the test system, where its programme has no id."}
	ruleStructure       = rule.Rule{ID: "TDB-structure", Severity: rule.Error, Summary: "A file's header, actions, references or number of records break the schema."}
	ruleUnknownElement  = rule.Rule{ID: "TDB-unknown-element", Severity: rule.Error, Summary: "A file has an element that the portal has no field for, and would lose."}
	ruleCharacters      = rule.Rule{ID: "TDB-characters", Severity: rule.Warning, Summary: "A text has a character that the TDB may refuse."}
	ruleDeadline        = rule.Rule{ID: "TDB-deadline", Severity: rule.Warning, Summary: "The deadline after the award or the payment has passed."}
	ruleDuplicate       = rule.Rule{ID: "TDB-duplicate", Severity: rule.Warning, Summary: "Another record has the same recipient, programme or case, date and amount."}
	ruleAboveGrant      = rule.Rule{ID: "TDB-above-grant", Severity: rule.Warning, Summary: "A case's payments add up to more than was granted."}
	ruleBeforeAward     = rule.Rule{ID: "TDB-before-award", Severity: rule.Warning, Summary: "A payment is dated before the award."}
	ruleCaseUnsent      = rule.Rule{ID: "TDB-case-unsent", Severity: rule.Warning, Summary: "A payment will wait, because its case has not been sent as granted."}
	ruleNoSubcontractor = rule.Rule{ID: "TDB-no-subcontractor", Severity: rule.Warning, Summary: "An ARF contractor has no subcontractor."}
	ruleNoIndicators    = rule.Rule{ID: "TDB-indicator-list", Severity: rule.Warning, Summary: "An indicator cannot be checked, because the list has not been fetched."}
)

// numbered returns the rule for one of the TDB's error codes.
func numbered(n int) rule.Rule {
	return rule.Rule{ID: "TDB-" + strconv.Itoa(n), Severity: rule.Error, Summary: codes[n].text.EN}
}

// onlyTheTDB are the codes that nobody else can decide.
var onlyTheTDB = []int{29, 39, 41, 48}

// rules returns all that can be found in records of a kind. Those about a whole transmission stand with the cases.
func rules(kind string) []rule.Rule {
	var all []rule.Rule
	for _, n := range slices.Sorted(maps.Keys(codes)) {
		c := codes[n]
		if (c.at(kind) != "" || kind == CaseKind && c.inPayment == "") && !slices.Contains(onlyTheTDB, n) {
			all = append(all, numbered(n))
		}
	}
	all = append(all, ruleRequired, ruleFormat, ruleLookUp, ruleMixedParty, ruleUnknownElement, ruleCharacters, ruleDeadline, ruleDuplicate)
	if kind == PaymentKind {
		return append(all, ruleCaseChanged, ruleAboveGrant, ruleBeforeAward, ruleCaseUnsent)
	}
	return append(all, ruleStructure, ruleTestID, ruleNoSubcontractor, ruleNoIndicators)
}
