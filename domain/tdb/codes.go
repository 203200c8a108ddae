package tdb

import "meldeportal/domain/i18n"

// errorCode is one entry of table 31: the field that it is about in a case and
// in a payment, and what it means and how to mend it.
type errorCode struct {
	inCase, inPayment string
	text              i18n.Text
}

func (c errorCode) at(kind string) string {
	if kind == PaymentKind {
		return c.inPayment
	}
	return c.inCase
}

// The codes that steer delivery.
const (
	codeArrivedBefore = 2
	codeNoCase        = 6
	codeNoProtocol    = 41
)

var codes = map[int]errorCode{
	1:  {"", "", i18n.T("Der Zugang gilt nicht für das OKZ der übermittelnden Stelle. Berichtigen Sie das OKZ unter „Organisation“ oder die Berechtigung der Verbindung.", "The login does not cover the sender's OKZ. Correct the OKZ under “Organisation”, or the connection's entitlement.")},
	2:  {"", "", i18n.T("Diese Übermittlungs-ID ist schon angekommen. Es gilt das Protokoll der ersten Übermittlung; fragen Sie dieses ab.", "This transmission id has arrived before. The first transmission's protocol holds; ask for that.")},
	3:  {"", "", i18n.T("Der Erstellungszeitpunkt ist ungültig oder liegt in der Zukunft. Berichtigen Sie ihn oder die Uhr des Servers.", "The time of creation is invalid or in the future. Correct it, or the server's clock.")},
	4:  {"id", "", i18n.T("IDs, die mit „TDB“ beginnen, vergibt nur die TDB selbst. Wählen Sie eine andere.", "Only the TDB itself issues ids that begin with “TDB”. Choose another.")},
	5:  {"id", "", i18n.T("Diese Stelle hat schon einen Förderungsfall mit dieser ID. Korrigieren Sie jenen, gleichen Sie mit der TDB ab oder wählen Sie eine andere ID.", "This body already has a case with this id. Correct that one, compare with the TDB, or choose another id.")},
	6:  {"id", "case", i18n.T("Unter dieser ID und Stelle ist kein Förderungsfall gemeldet. Prüfen Sie beide, oder melden Sie zuerst den Fall; nach der Meldung bleiben sie unveränderlich.", "No case is reported under this id and body. Check both, or report the case first; once it is reported they cannot change.")},
	7:  {"programme", "", i18n.T("Das Leistungsangebot fehlt. Bitte wählen Sie eines.", "The programme is missing. Please choose one.")},
	8:  {"programme", "", i18n.T("Die Prüfziffer der Leistungsangebots-ID stimmt nicht. Suchen Sie den Tippfehler.", "The check digit of the programme id is wrong. Look for the typing error.")},
	9:  {"programme", "", i18n.T("Dieses Leistungsangebot steht nicht im Katalog. Wählen Sie ein anderes, oder lassen Sie es unter „Leistungsangebote“ anlegen oder berichtigen.", "This programme is not in the catalogue. Choose another, or have it added or corrected under “Programmes”.")},
	10: {"subjects", "", i18n.T("Der Förderungsgegenstand fehlt. Wählen Sie mindestens einen.", "The subject is missing. Choose at least one.")},
	11: {"subjects", "", i18n.T("Ein Förderungsgegenstand gehört nicht zu diesem Leistungsangebot. Wählen Sie aus dessen Liste.", "A subject does not belong to this programme. Choose from its list.")},
	12: {"recipient.kind", "payee.kind", i18n.T("Der Empfänger fehlt. Tragen Sie eine Person oder ein Unternehmen ein.", "The recipient is missing. Enter a person or an organisation.")},
	13: {"recipient.kind", "payee.kind", i18n.T("Dieses Leistungsangebot erlaubt nur nicht natürliche Personen. Ändern Sie den Empfänger oder das Angebot.", "This programme allows only legal persons. Change the recipient or the programme.")},
	14: {"recipient.kind", "payee.kind", i18n.T("Dieses Leistungsangebot ist sensibel und erlaubt nur natürliche Personen. Ändern Sie den Empfänger oder das Angebot.", "This programme is sensitive and allows only natural persons. Change the recipient or the programme.")},
	15: {"id", "", i18n.T("Zu diesem Fall sind noch Auszahlungen gemeldet. Senden Sie zuerst deren Löschung.", "Payments are still reported for this case. Send their deletion first.")},
	16: {"", "id", i18n.T("IDs, die mit „TDB“ beginnen, vergibt nur die TDB selbst. Wählen Sie eine andere.", "Only the TDB itself issues ids that begin with “TDB”. Choose another.")},
	17: {"", "id", i18n.T("Diese Stelle hat schon eine Auszahlung mit dieser ID. Korrigieren Sie jene, gleichen Sie mit der TDB ab oder wählen Sie eine andere ID.", "This body already has a payment with this id. Correct that one, compare with the TDB, or choose another id.")},
	18: {"", "id", i18n.T("Unter dieser ID und Stelle ist keine Auszahlung gemeldet. Setzen Sie beide auf den gemeldeten Stand zurück, oder gleichen Sie mit der TDB ab.", "No payment is reported under this id and body. Put both back as they were reported, or compare with the TDB.")},
	19: {"", "label", i18n.T("Die Bezeichnung der Auszahlung fehlt. Bitte tragen Sie sie ein.", "The payment's designation is missing. Please fill it in.")},
	20: {"", "amount", i18n.T("Der Betrag fehlt. Bitte tragen Sie ihn ein.", "The amount is missing. Please fill it in.")},
	21: {"", "period.from", i18n.T("Der Leistungszeitraum fehlt. Tragen Sie Beginn und Ende ein.", "The payment's period is missing. Enter its start and end.")},
	22: {"", "period.to", i18n.T("Der Zeitraum ist nicht schlüssig. Geben Sie Beginn und Ende beide als Tag, Monat oder Jahr an, das Ende nicht vor dem Beginn.", "The period does not add up. Give start and end both as days, months or years, the end not before the start.")},
	23: {"", "date", i18n.T("Das Datum der Auszahlung fehlt. Bitte tragen Sie es ein.", "The date of the payment is missing. Please fill it in.")},
	24: {"", "date", i18n.T("Das Datum der Auszahlung ist ungültig oder liegt in der Zukunft. Melden Sie erst nach der Zahlung.", "The date of the payment is invalid or in the future. Report only after paying.")},
	25: {"thirdParty", "thirdParty", i18n.T("Das Leistungsangebot richtet sich an Erbringer von Sachleistungen. Wählen Sie „ja“ oder lassen Sie das Feld leer.", "The programme is for providers of benefits in kind. Choose “yes” or leave the field empty.")},
	26: {"thirdParty", "thirdParty", i18n.T("Das Leistungsangebot richtet sich nicht an Erbringer von Sachleistungen. Wählen Sie „nein“ oder lassen Sie das Feld leer.", "The programme is not for providers of benefits in kind. Choose “no” or leave the field empty.")},
	27: {"community", "community", i18n.T("Das Leistungsangebot richtet sich an Personengemeinschaften. Wählen Sie „ja“ oder lassen Sie das Feld leer.", "The programme is for groups of persons. Choose “yes” or leave the field empty.")},
	28: {"community", "community", i18n.T("Das Leistungsangebot richtet sich nicht an Personengemeinschaften. Wählen Sie „nein“ oder lassen Sie das Feld leer.", "The programme is not for groups of persons. Choose “no” or leave the field empty.")},
	29: {"recipient.vbpkTD", "payee.vbpkTD", i18n.T("Die TDB kann das vbPK ZP-TD nicht entschlüsseln. Suchen Sie die Person erneut im Stammzahlenregister.", "The TDB cannot decrypt the vbPK ZP-TD. Look the person up in the Stammzahlenregister again.")},
	30: {"recipient.id", "payee.id", i18n.T("Die Stammzahl passt in Länge oder Prüfziffer nicht zum Register. Vergleichen Sie beides mit dem Registerauszug.", "The number's length or check digit does not fit the register. Compare both with the register's extract.")},
	31: {"contact.name", "", i18n.T("Die Kontaktinformation fehlt. Tragen Sie einen Kontakt, eine E-Mail-Adresse oder eine Telefonnummer ein.", "The contact information is missing. Enter a contact, an e-mail address or a phone number.")},
	32: {"contact.name", "", i18n.T("Die Kontaktinformation ist leer. Füllen Sie mindestens eines ihrer Felder aus.", "The contact information is empty. Fill in at least one of its fields.")},
	33: {"status.value", "", i18n.T("Der Status fehlt. Tragen Sie ihn mit seinem Datum ein.", "The status is missing. Enter it with its date.")},
	34: {"status.date", "", i18n.T("Das Datum des Status liegt in der Zukunft. Melden Sie ihn erst, wenn er erreicht ist.", "The date of the status is in the future. Report it only once it is reached.")},
	35: {"status.value", "", i18n.T("Diesen Status kennt die TDB nicht. Verwenden Sie beantragt, gewaehrt, abgelehnt_eingestellt, zurueckgezogen, zurueckgefordert oder abgerechnet.", "The TDB does not know this status. Use beantragt, gewaehrt, abgelehnt_eingestellt, zurueckgezogen, zurueckgefordert or abgerechnet.")},
	36: {"status.amount", "", i18n.T("Bei „gewährt“ und „zurückgefordert“ ist der Betrag Pflicht. Bitte tragen Sie ihn ein.", "A case that is granted or reclaimed needs an amount. Please fill it in.")},
	37: {"body.okz", "body.okz", i18n.T("Für diese Abwicklungsstelle darf Ihre Organisation nicht melden. Prüfen Sie das OKZ, oder lassen Sie es unter „Stellen und Rechte“ und in der Verbindung eintragen.", "Your organisation may not report for this body. Check the OKZ, or have it added under “Bodies and rights” and to the connection.")},
	38: {"body.okz", "body.okz", i18n.T("Diese Abwicklungsstelle ist für das Leistungsangebot nicht berechtigt. Wählen Sie eine andere, oder lassen Sie sie beim Angebot eintragen.", "This body is not entitled to the programme. Choose another, or have it added to the programme.")},
	39: {"", "", i18n.T("Bei der TDB ist ein technischer Fehler aufgetreten. Senden Sie den Eintrag später unverändert noch einmal.", "A technical error occurred at the TDB. Send the record again later, unchanged.")},
	40: {"", "", i18n.T("Der Zugang darf die Protokolle dieser übermittelnden Stelle nicht abfragen. Lassen Sie das OKZ für die Verbindung berechtigen.", "The login may not ask for this sender's protocols. Have the OKZ added to the connection's entitlement.")},
	41: {"", "", i18n.T("Die TDB hat kein Protokoll zu dieser Übermittlung, sie ist dort also nicht angekommen. Prüfen Sie ID und Umgebung, oder übermitteln Sie sie.", "The TDB has no protocol of this transmission, so it has not arrived. Check the id and the environment, or transmit it.")},
	42: {"", "case", i18n.T("Auszahlungen sind nur zu gewährten, zurückgeforderten oder abgerechneten Fällen möglich. Ändern Sie zuerst den Status des Falls.", "Only a case that is granted, reclaimed or settled can have payments. Change the case's status first.")},
	43: {"", "", i18n.T("Der Zugang darf die Übermittlungen dieser Stelle nicht abfragen. Lassen Sie das OKZ für die Verbindung berechtigen.", "The login may not ask for this sender's transmissions. Have the OKZ added to the connection's entitlement.")},
	44: {"", "", i18n.T("Der Zugang darf die Daten dieser Abwicklungsstelle nicht abfragen. Lassen Sie das OKZ für die Verbindung berechtigen.", "The login may not ask for this body's records. Have the OKZ added to the connection's entitlement.")},
	45: {"status.amount", "", i18n.T("In einer Sportzahlungskette ist der Betrag immer Pflicht. Bitte tragen Sie ihn ein.", "In a sports payment chain a case always needs an amount. Please fill it in.")},
	46: {"recipient.id", "", i18n.T("In einer Sportzahlungskette kann eine Stelle sich nicht selbst fördern. Tragen Sie den tatsächlichen Empfänger ein.", "In a sports payment chain a body cannot fund itself. Enter the actual recipient.")},
	47: {"recipient.kind", "", i18n.T("Dieser Empfänger hat in der Sportzahlungskette für dieses Angebot und Jahr schon einen Fall. Korrigieren Sie jenen.", "This recipient already has a case in the sports payment chain for this programme and year. Correct that one.")},
	48: {"status.value", "", i18n.T("Die übrige Sportzahlungskette ist noch nicht abgerechnet. Warten Sie, bis die anderen Stellen abgerechnet haben.", "The rest of the sports payment chain is not settled yet. Wait until the other bodies have settled.")},
	49: {"status.value", "", i18n.T("Ein Fall einer Sportzahlungskette lässt sich erst mit einer Auszahlung abrechnen. Melden Sie diese zuerst.", "A case in a sports payment chain cannot be settled without a payment. Report that first.")},
	50: {"", "case", i18n.T("Ein Fall einer Sportzahlungskette hat nur eine Auszahlung. Korrigieren Sie die vorhandene.", "A case in a sports payment chain has only one payment. Correct the existing one.")},
	51: {"arf.recipientType", "", i18n.T("Ein ARF-Fall braucht Empfängertyp und Kofinanzierung. Bitte geben Sie beides an.", "An ARF case needs the type of recipient and the co-financing. Please state both.")},
	52: {"recipient.givenName", "", i18n.T("Ein ARF-Fall braucht den Vornamen des Empfängers. Bitte tragen Sie ihn ein.", "An ARF case needs the recipient's given name. Please fill it in.")},
	53: {"recipient.familyName", "", i18n.T("Ein ARF-Fall braucht den Familiennamen des Empfängers. Bitte tragen Sie ihn ein.", "An ARF case needs the recipient's family name. Please fill it in.")},
	54: {"recipient.birthDate", "", i18n.T("Ein ARF-Fall braucht das Geburtsdatum des Empfängers. Bitte tragen Sie es ein.", "An ARF case needs the recipient's date of birth. Please fill it in.")},
	55: {"recipient.givenName", "", i18n.T("Eine nicht natürliche Person hat weder Vor- und Familiennamen noch Geburtsdatum. Leeren Sie diese Felder.", "A legal person has no given name, family name or date of birth. Empty these fields.")},
	56: {"arf.share.arf", "", i18n.T("Bei Kofinanzierung fehlen die Anteile. Tragen Sie den ARF-Anteil und mindestens einen weiteren ein.", "The shares of the co-financing are missing. Enter the ARF share and at least one other.")},
	57: {"arf.share.arf", "", i18n.T("Kofinanzierung braucht den ARF-Anteil und mindestens einen weiteren. Bitte ergänzen Sie den fehlenden.", "Co-financing needs the ARF share and at least one other. Please add the missing one.")},
	58: {"arf.cofinanced", "", i18n.T("Ohne Kofinanzierung gibt es keine Anteile. Wählen Sie „ja“ oder leeren Sie die Anteile.", "Without co-financing there are no shares. Choose “yes” or empty the shares.")},
	59: {"arf.recipientType", "", i18n.T("Nur ein Auftragnehmer hat Unterauftragnehmer. Ändern Sie den Empfängertyp oder entfernen Sie sie.", "Only a contractor has subcontractors. Change the type of recipient or remove them.")},
	60: {"subcontractors.1.id", "", i18n.T("Die Stammzahl eines Unterauftragnehmers passt in Länge oder Prüfziffer nicht zum Register. Vergleichen Sie beides mit dem Registerauszug.", "The length or check digit of a subcontractor's number does not fit the register. Compare both with the register's extract.")},
	61: {"indicators.1.code", "", i18n.T("Ein ARF-Fall braucht mindestens einen Wirkungsindikator. Bitte wählen Sie einen.", "An ARF case needs at least one indicator. Please choose one.")},
	62: {"arf.relevant", "", i18n.T("ARF-Angaben gibt es nur bei ARF-Fällen. Kennzeichnen Sie den Fall oder entfernen Sie die Angaben.", "Only an ARF case has ARF details. Mark the case or remove the details.")},
	63: {"indicators.1.code", "", i18n.T("Dieser Wirkungsindikator steht nicht in der Liste der TDB. Wählen Sie einen anderen, oder rufen Sie die Liste neu ab.", "This indicator is not in the TDB's list. Choose another, or fetch the list again.")},
	64: {"period.to", "", i18n.T("Der Förderungszeitraum ist nicht schlüssig. Geben Sie Beginn und Ende beide als Tag, Monat oder Jahr an, das Ende nicht vor dem Beginn.", "The grant's period does not add up. Give start and end both as days, months or years, the end not before the start.")},
	65: {"", "arf.share", i18n.T("Eine ARF-Auszahlung braucht ihren Anteil. Wählen Sie, aus welchen Mitteln sie stammt.", "An ARF payment needs its share. Choose which funds it comes from.")},
	66: {"", "arf.relevant", i18n.T("Einen Anteil haben nur ARF-Auszahlungen. Kennzeichnen Sie die Auszahlung oder entfernen Sie den Anteil.", "Only an ARF payment has a share. Mark the payment or remove the share.")},
	67: {"", "updateCase", i18n.T("Bei einem ARF-Fall darf eine Auszahlung die Art des Empfängers nicht ändern. Korrigieren Sie den Fall selbst.", "A payment may not change the kind of an ARF case's recipient. Correct the case itself.")},
}
