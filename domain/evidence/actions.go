package evidence

import (
	"strings"

	"meldeportal/domain/audit"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Actions returns the audit trail's actions with their names for people.
func Actions() field.Enum {
	var actions field.Enum
	add := func(action, de, en string) {
		actions = append(actions, field.Option{Value: action, Label: i18n.T(de, en)})
	}
	add("record.saved", "Eintrag gespeichert", "Record saved")
	for _, state := range append(report.States(), field.Option{Value: string(report.Discarded), Label: report.Discarded.Label()}) {
		add("record."+state.Value, "Eintrag: "+state.Label.DE, "Record: "+state.Label.EN)
	}
	add("record"+erased, "Eintrag: Personendaten gelöscht", "Record: personal data erased")
	add("message.created", "Nachricht erstellt", "Message created")
	add("message.confirmed", "Ankunft bestätigt", "Arrival confirmed")
	add("message.denied", "Ankunft verneint", "Arrival denied")
	add("message"+erased, "Nachricht geleert", "Message emptied")
	add("exchange.recorded", "Aufruf und Antwort festgehalten", "Call and answer recorded")
	add("exchange"+erased, "Aufruf und Antwort geleert", "Call and answer emptied")
	add("connection.consented", "Zugangsdaten gespeichert", "Credentials saved")
	add("connection.deleted", "Zugangsdaten gelöscht", "Credentials deleted")
	add("connection.paused", "Verbindung angehalten", "Connection paused")
	add("connection.resumed", "Verbindung fortgesetzt", "Connection resumed")
	add("directory.saved", "Stammdaten gespeichert", "Master data saved")
	add("codelist.uploaded", "Codeliste hochgeladen", "Code list uploaded")
	add("codelist.fetched", "Codeliste abgerufen", "Code list fetched")
	add("codelist.bound", "Codeliste zugeordnet", "Code list assigned")
	add("codelist.removed", "Codeliste entfernt", "Code list removed")
	add("directory.removed", "Stammdaten entfernt", "Master data removed")
	add("programme.saved", "Leistungsangebot gespeichert", "Programme saved")
	add("programme.deleted", "Leistungsangebot entfernt", "Programme removed")
	add("body.saved", "Stelle gespeichert", "Body saved")
	add("body.deleted", "Stelle entfernt", "Body removed")
	add("indicators.fetched", "Indikatoren abgerufen", "Indicators fetched")
	add("person.looked-up", "Person im Register gesucht", "Person looked up in the register")
	add("trial.sent", "Testübermittlung gesendet", "Test transmission sent")
	add("schema.uploaded", "Schemapaket hochgeladen", "Schema package uploaded")
	add("schema.selected", "Schemapaket gewechselt", "Schema package switched")
	add("schema.chosen", "Zuordnungen geändert", "Assignments changed")
	add("schema.acknowledged", "Echtbetrieb ohne Schemapaket bestätigt", "Production without a schema package acknowledged")
	add("import.uploaded", "Datei hochgeladen", "File uploaded")
	add("import.mapped", "Spalten zugeordnet", "Columns assigned")
	add("import.confirmed", "Import bestätigt", "Import confirmed")
	add("import.undone", "Import rückgängig gemacht", "Import undone")
	add("token.made", "API-Token erstellt", "API token created")
	add("token.revoked", "API-Token widerrufen", "API token revoked")
	add("member.invited", "Person eingeladen", "Person invited")
	add("member.uninvited", "Einladung zurückgezogen", "Invitation withdrawn")
	add("member.added", "Person aufgenommen", "Person added")
	add("member.changed", "Rechte geändert", "Rights changed")
	add("password.changed", "Passwort geändert", "Password changed")
	add("password.offered", "Link für neues Passwort erstellt", "Link for a new password created")
	add("password.reset", "Passwort zurückgesetzt", "Password reset")
	add("totp.enabled", "Zweiter Faktor eingerichtet", "Second factor set up")
	add("totp.disabled", "Zweiter Faktor entfernt", "Second factor removed")
	add("logins.ended", "Anmeldungen beendet", "Logins ended")
	add("sso.linked", "Single Sign-on verknüpft", "Single sign-on linked")
	add("sso.unlinked", "Single Sign-on gelöst", "Single sign-on unlinked")
	add("user.rescued", "Zugang vom Betrieb zurückgesetzt", "Access reset by the operator")
	add("operator.granted", "Betriebsrecht erteilt", "Operator's right granted")
	add("operator.revoked", "Betriebsrecht entzogen", "Operator's right revoked")
	add("tenant.created", "Organisation angelegt", "Organisation created")
	add("tenant.changed", "Einstellungen geändert", "Settings changed")
	add("tenant.exported", "Alle Daten exportiert", "All data exported")
	add(ErasureOrdered, "Löschung von Personendaten beauftragt", "Erasure of personal data ordered")
	add(ErasureDone, "Löschung von Personendaten beendet", "Erasure of personal data finished")
	add("backup.restored", "Aus Sicherung wiederhergestellt", "Restored from a backup")
	add(audit.KeyRotated, "Schlüssel gewechselt", "Key rotated")
	add(audit.KeyReplaced, "Verlorener Schlüssel ersetzt", "Lost key replaced")
	return actions
}

// Describe says what an entry records. An action without a name stands for itself.
func Describe(e audit.Entry) i18n.Text {
	label := Actions().Label(e.Action)
	if strings.HasPrefix(e.Action, "record.") {
		return i18n.T("%s (Fassung %d)", "%s (revision %d)").With(label, e.Revision)
	}
	return label
}
